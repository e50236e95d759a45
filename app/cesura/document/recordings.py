"""The recordings of a document's score. Each change to them is a step of undo."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import overload

from cesura.document.settings import Recorded
from cesura.errors import CesuraError, FileError
from cesura.framework import FollowsRecordings
from cesura.framework.faults import explain
from cesura.framework.host import Host
from cesura.music import Time
from cesura.sound.alignment.result import Anchor
from cesura.sound.recording import Recording, checksum_of

Pathname = str | PathLike[str]


class Recordings(Sequence[Recording]):
    """`document.recordings`. One is named by itself, by its name or by its index.

    A `Recording` never changes: the calls that correct one return its new version.
    """

    def __init__(self, document: Host) -> None:
        self._document = document

    def __len__(self) -> int:
        return len(self._all)

    @overload
    def __getitem__(self, which: int | str | Recording) -> Recording: ...
    @overload
    def __getitem__(self, which: slice) -> Sequence[Recording]: ...
    def __getitem__(self, which: int | str | Recording | slice) -> Recording | Sequence[Recording]:
        if isinstance(which, int | slice):
            return self._all[which]
        for each in self._all:
            if each.name == which or each.checksum == getattr(which, "checksum", None):
                return each
        known = f"there is {', '.join(self.names)}" if self else "this score has none"
        raise CesuraError(f"there is no recording {getattr(which, 'name', which)!r}; {known}")

    def __repr__(self) -> str:
        return f"<Recordings: {', '.join(self.names) or 'none'}>"

    @property
    def names(self) -> list[str]:
        """Their names, in the order in which they were added."""
        return [each.name for each in self._all]

    def add(
        self, file: Pathname | Recording, name: str = "", *, beats: Pathname | None = None
    ) -> Recording:
        """Align an audio file or a played MIDI file, or time it by a file of tapped `beats`."""
        from cesura.document.aligning import recording_of, score_of

        score = score_of(self._document.music)
        if not isinstance(file, Recording):
            self._refuse_twin(Path(file), checksum_of(Path(file)))
            file = recording_of(score, Path(file), Path(beats) if beats else None)
        self._refuse_twin(file.path, file.checksum)
        added = replace(file, name=self._free(name or file.name))
        self._store(f"Add {added.name}", (*self._all, added))
        return added

    def remove(self, which: Recording | str | int) -> None:
        """Take it out of the document. The file itself stays where it is."""
        gone = self[which]
        self._store(f"Remove {gone.name}", tuple(each for each in self._all if each is not gone))

    def rename(self, which: Recording | str | int, name: str) -> Recording:
        """Give it another name. One that is taken gets a number."""
        old = self[which]
        if name.strip() in ("", old.name):
            return old
        return self._swap("Rename", old, replace(old, name=self._free(name)))

    def locate(self, which: Recording | str | int, path: Pathname) -> Recording:
        """Say where the file has gone. One with other contents is refused."""
        old = self[which]
        if checksum_of(Path(path)) != old.checksum:
            advice = "to use it all the same, add it as a new recording"
            raise FileError(path, f"this is not the file that {old.name} was aligned in; {advice}")
        return self._swap(f"Locate {old.name}", old, replace(old, path=Path(path).resolve()))

    def use_beats(self, which: Recording | str | int, path: Pathname) -> Recording:
        """Let beats or barlines that were tapped in Sonic Visualiser be the alignment."""
        from cesura.document.aligning import score_of, tapped

        old = self[which]
        alignment = tapped(score_of(self._document.music), Path(path), old.seconds, old.alignment)
        return self._swap("Use tapped beats", old, replace(old, alignment=alignment))

    def move_barline(
        self,
        which: Recording | str | int,
        onset: Time,
        time: float,
        index: int | None = None,
        keep: Iterable[Time] = (),
    ) -> Recording:
        """Say that `onset` is heard at `time`. What lies around it is then found again.

        `index` is that of the pass, by default the one that has it nearest to that time.
        Barlines that were moved before stay, and so do the onsets in `keep`.
        """
        from cesura.document.aligning import corrected, score_of

        old, score = self[which], score_of(self._document.music)
        passes, onset = old.alignment.passes, score.time(onset)
        having = [n for n, each in enumerate(passes) if each.onsets[0] <= onset <= each.onsets[-1]]
        if index is None:
            index = min(having, key=lambda n: abs(passes[n].time_of(onset) - time), default=None)
        if index is None or index not in having:
            raise CesuraError(f"{old.name} does not have {score.describe(onset)}.")
        anchor = Anchor(index, onset, round(float(time), 4))
        alignment = corrected(score, old, anchor, [*map(score.time, keep)])
        return self._swap("Move barline", old, replace(old, alignment=alignment))

    @property
    def _all(self) -> tuple[Recording, ...]:
        return self._document.setting(Recorded).recordings

    def _free(self, name: str) -> str:
        """Without commas, which part the names in a parameter."""
        name = " ".join(name.replace(",", " ").split()) or "Recording"
        numbered = (f"{name} {number}" for number in range(2, len(self) + 3))
        return next(each for each in (name, *numbered) if each not in self.names)

    def _refuse_twin(self, path: Path, checksum: str) -> None:
        if twin := next((each for each in self._all if each.checksum == checksum), None):
            raise FileError(path, f"the score has this recording already, as {twin.name}")

    def _swap(self, label: str, old: Recording, new: Recording) -> Recording:
        recordings = tuple(new if each is old else each for each in self._all)
        self._store(label, recordings, {old.name: new.name} if old.name != new.name else {})
        return new

    def _store(
        self, label: str, recordings: tuple[Recording, ...], renamed: dict[str, str] | None = None
    ) -> None:
        """A fault in an analysis that follows must not cost the user the change."""
        document = self._document
        with document.edit(label):
            document.change_setting(Recorded(recordings), label)
            for analysis, state in document.snapshot.items():
                if isinstance(analysis, FollowsRecordings):
                    try:
                        with document.edit(label):
                            analysis.recordings_changed(renamed or {})
                    except Exception as error:
                        document.notify(f"{state.title} could not follow: {explain(error)}")
