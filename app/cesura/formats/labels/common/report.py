"""What an import or an export has to tell the user, so that no label is lost in silence."""

from __future__ import annotations

from dataclasses import dataclass, field

from cesura.errors import FileError
from cesura.files import limits

_LISTED = 8
_MOST_LABELS = limits.MAX_NOTES


@dataclass
class Report:
    """Collects the notices about the file called `name`."""

    name: str
    _sentences: list[str] = field(default_factory=list)
    _labels: dict[str, list[str]] = field(default_factory=dict)

    def say(self, sentence: str) -> None:
        if sentence not in self._sentences:
            self._sentences.append(sentence)

    def about(self, heading: str, label: str, line: int | None = None) -> None:
        """List a label under a heading that it may share with others."""
        text = " ".join(label.split())[:40] or "a blank label"
        self._labels.setdefault(heading, []).append(f"{text} (line {line})" if line else text)

    def left_out(self, cause: str, label: str, line: int | None = None) -> None:
        self.about(f"Left out, {cause}", label, line)

    def one_line(self, label: str) -> str:
        """A label for a format that has no tabs or line breaks in one."""
        line = " ".join(label.split())
        if line != label:
            self.about("Written on one line, with single spaces", line)
        return line

    def check_count(self, count: int, what: str = "labels") -> None:
        """Refuse a file with too many, before any time is spent on them."""
        limits.check_count(count, _MOST_LABELS, what, self.name)

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(self.name, cause, line)

    @property
    def notices(self) -> tuple[str, ...]:
        lists = []
        for heading, labels in self._labels.items():
            more = f" and {len(labels) - _LISTED} more" if len(labels) > _LISTED else ""
            lists.append(f"{heading}: {', '.join(labels[:_LISTED])}{more}.")
        return (*self._sentences, *lists)
