"""Hatchling's build backend, which also builds the manual for a wheel.

A hook of Hatchling's would make editable installs fetch Sphinx too.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

from hatchling import build as hatchling
from hatchling.build import *  # noqa: F403 - the other hooks of PEP 517 and PEP 660

HERE = Path(__file__).parent
# The reference imports Cesura, but never these, which are large.
NOT_IMPORTED = ("PySide6", "verovio", "miniaudio")


def get_requires_for_build_wheel(config_settings=None):
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    imported = [each for each in project["dependencies"] if not each.startswith(NOT_IMPORTED)]
    usual = hatchling.get_requires_for_build_wheel(config_settings)
    return [*usual, *imported, *project["optional-dependencies"]["manual"]]


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    subprocess.run([sys.executable, HERE / "make.py"], check=True)
    return hatchling.build_wheel(wheel_directory, config_settings, metadata_directory)
