"""Errors that are the input's fault, and are shown to the user as one line."""

from os import PathLike


class CesuraError(Exception):
    """Something that the user can put right. The message is a whole sentence for them."""


class FileError(CesuraError):
    """A file cannot be read or written. It has a `path`, a `cause` and, if known, a `line`."""

    def __init__(self, path: str | PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path, self.cause, self.line = path, cause, line

    def __str__(self) -> str:
        place = f"{self.path}, line {self.line}" if self.line else self.path
        return f"{place}: {' '.join(self.cause.split())}"


class ParseError(CesuraError):
    """Typed `text`, such as a query or a chord, is wrong at the index `position`, for a `cause`."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        line = self.text.count("\n", 0, self.position) + 1
        column = self.position - self.text.rfind("\n", 0, self.position)
        place = f"line {line}, column {column}" if "\n" in self.text else f"column {column}"
        return f"{self.cause} ({place})"
