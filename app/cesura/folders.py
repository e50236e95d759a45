"""Where the user's plugins, settings and recovery files live."""

import os
from pathlib import Path


def user_folder(name: str = "") -> Path:
    """A folder among the user's settings, for what a plugin keeps between projects.

    It lies under `CESURA_HOME`, or else in the platform's place for application data, and may not
    exist yet.
    """
    if home := os.environ.get("CESURA_HOME"):
        return Path(home, name)
    import platformdirs

    return platformdirs.user_data_path("Cesura", appauthor=False) / name
