"""What the editor remembers from one day to the next."""

from pathlib import Path

from PySide6.QtCore import QSettings

from cesura.folders import user_folder

_RECENT = 10


class Settings(QSettings):
    def __init__(self) -> None:
        super().__init__(str(user_folder("settings.ini")), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        return str(self.value("theme", "System"))

    @property
    def has_had_tour(self) -> bool:
        return bool(self.value("tour/done", False, bool))

    @has_had_tour.setter
    def has_had_tour(self, done: bool) -> None:
        self.setValue("tour/done", done)

    @property
    def recent_files(self) -> list[Path]:
        saved = self.value("recent") or []
        return [Path(name) for name in (saved if isinstance(saved, list) else [str(saved)])]

    def remember(self, path: Path) -> None:
        path = path.resolve()
        paths = [path, *(other for other in self.recent_files if other != path)]
        self.setValue("recent", [str(each) for each in paths[:_RECENT]])

    @property
    def last_folder(self) -> Path:
        return next((path.parent for path in self.recent_files), Path.home())
