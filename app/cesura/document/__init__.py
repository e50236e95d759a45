"""Music with its analyses: their state and history, and the project file."""

from cesura.document.document import Document, open

__all__ = ["Document", "open"]
