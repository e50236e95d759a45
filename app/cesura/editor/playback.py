"""Playing a passage, and telling where in the music the sound is."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from cesura.music import Music, Note, Time
from cesura.sound import MidiPort, Output, Passage, midi_ports
from cesura.sound.renditions import Rendition, Synthesised

_FRAME_MS = 16


class Playback(QObject):
    """`moved` carries a time of the music, or `None` in a recording's applause.

    `loop`, `speed` and `port` may change during play.
    Without sound the cursor still moves, and `message` says why, once.
    """

    moved = Signal(object)
    stopped = Signal()
    message = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._loop, self._speed = False, 1.0
        self._port: str | None = None
        self._rendition: Rendition | None = None
        self._since = self._heard = 0.0
        # At most one, kept while its last notes die away; a list, so as to outlive this object.
        self._outputs: list[Output] = []
        self._told: set[str] = set()
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.destroyed.connect(partial(_silence, self._outputs))

    @property
    def is_playing(self) -> bool:
        return self._rendition is not None

    @property
    def loop(self) -> bool:
        return self._loop

    @loop.setter
    def loop(self, loop: bool) -> None:
        self._loop = loop
        self._resume()

    @property
    def speed(self) -> float:
        """1 is the tempo of the music."""
        return self._speed

    @speed.setter
    def speed(self, speed: float) -> None:
        if not speed > 0:
            raise ValueError("the speed must be a positive number")
        self._speed = speed
        self._resume()

    @property
    def port(self) -> str | None:
        """One of `ports()`, or `None` for the built-in piano."""
        return self._port

    @port.setter
    def port(self, port: str | None) -> None:
        self._port = port
        self._resume()

    def ports(self) -> list[str]:
        return midi_ports()

    def play(
        self,
        music: Music,
        start: Time,
        end: Time,
        notes: Iterable[Note] | None = None,
        extra: Iterable[Note] = (),
    ) -> None:
        """Play from `start` to `end`: only `notes` if given, and `extra` notes as well."""
        self.start(Synthesised(Passage(music, start, end, notes, extra)))

    def start(self, rendition: Rendition, since: float = 0) -> None:
        self._rendition, self._heard = rendition, since
        self._resume()
        self._timer.start()
        self.moved.emit(rendition.onset_at(since))

    @property
    def turn(self) -> int:
        """How often the place that is being heard has come before."""
        rendition = self._rendition
        return rendition.turn_at(self._heard % rendition.seconds) if rendition else 0

    def change_to(self, rendition: Rendition) -> bool:
        """Go on at the same place in another rendition. False if that has no such place."""
        onset = self._onset()
        since = 0 if onset is None else rendition.time_of(onset, self.turn)
        if since is not None:
            self.start(rendition, since)
        return since is not None

    def skip_to_next_turn(self) -> bool:
        """Go to where the same place comes next, or came first. False if it comes only once."""
        if not self._rendition or (onset := self._onset()) is None:
            return False
        now, seconds = self._heard % self._rendition.seconds, self._rendition.seconds
        others = [
            t for t in self._rendition.times_of(onset) if 0 <= t < seconds and abs(t - now) > 0.05
        ]
        if others:
            self.start(self._rendition, min(others, key=lambda time: (time < now, time)))
        return bool(others)

    def stop(self) -> None:
        _silence(self._outputs)
        self._end()

    def _onset(self) -> Time | None:
        rendition = self._rendition
        return rendition.onset_at(self._heard % rendition.seconds) if rendition else None

    def _resume(self) -> None:
        if self._rendition is None:
            return
        _silence(self._outputs)
        self._since = self._heard = self._heard % self._rendition.seconds
        self._outputs.append(
            self._rendition.output(self._since, self._speed, self._loop, self._port)
        )
        self._outputs[-1].start()

    def _advance(self) -> None:
        if self._rendition is None:
            return
        output = self._outputs[-1]
        # The clock is set back a little when the device starts; the cursor must not be.
        self._heard = max(self._heard, self._since + output.elapsed * self._speed)
        if self._heard >= self._rendition.seconds and not self._loop:
            self._end()
            return
        self.moved.emit(self._onset())
        if output.failure and isinstance(output, MidiPort):
            self.port = None
            self.message.emit(f"{output.failure} The built-in piano plays instead.")
        elif output.failure and output.failure not in self._told:
            self._told.add(output.failure)
            self.message.emit(f"{output.failure} The cursor moves without sound.")

    def _end(self) -> None:
        if self._rendition is not None:
            self._rendition = None
            self._timer.stop()
            self.stopped.emit()


def _silence(outputs: list[Output], *_: object) -> None:
    while outputs:
        outputs.pop().stop()
