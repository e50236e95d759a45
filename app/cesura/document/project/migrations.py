"""From each version of `project.json` to the next."""

from __future__ import annotations

from itertools import count
from typing import Any

Project = dict[str, Any]

# In version 1, exports knew these analyses by their titles, and imports gave them.
_ROLES_BY_TITLE = ("cadences", "phrases", "form", "pedals")


def _to_version_2(project: Project) -> None:
    """Segments get ids, segmentations roles, and comparisons their inputs."""
    ids = count(1)
    for record in project["analyses"]:
        for segment in record["segments"]:
            segment["id"] = next(ids)
        title = record["title"].casefold().partition(" (")[0]
        if record["name"] == "segmentation" and title in _ROLES_BY_TITLE:
            record.setdefault("parameters", {})["role"] = title
        elif record["name"] != "harmony" and record["title"].casefold() in _ROLES_BY_TITLE[:3]:
            record["given_role"] = title
        if record["name"] == "comparison":
            record["inputs"] = "to be found"
            if record.get("automatic") and record.get("memory") is None:
                record["memory"] = {"dict": []}


def _to_version_3(project: Project) -> None:
    """A quantization goes on writing its ornaments out, and without pedal marks."""
    for record in project["analyses"]:
        if record["name"] == "quantization":
            record.setdefault("parameters", {}).update(signs=False, pedal=False)


_STEPS = (_to_version_2, _to_version_3)
VERSION = len(_STEPS) + 1


def migrate(project: Project) -> None:
    if project["version"] < 1:
        raise ValueError(f"there is no format {project['version']}")
    for step in _STEPS[project["version"] - 1 :]:
        step(project)
