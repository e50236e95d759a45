"""Finding analyses: in the `cesura.analyses` entry points, and in plugin folders."""

from __future__ import annotations

import inspect
import os
import re
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from cesura.errors import CesuraError
from cesura.folders import user_folder
from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.faults import explain
from cesura.framework.inputs import ANY_ROLE, role_of
from cesura.framework.mistakes import mistakes_in

_FOLDER_MODULES = "cesura_plugin_"
_loaded: dict[Path, tuple[bytes, types.ModuleType]] = {}


@dataclass(frozen=True)
class Failure:
    """A plugin that raised: who, the cause in a line, and the traceback."""

    plugin: str
    cause: str
    traceback: str = ""

    @classmethod
    def of(cls, plugin: str, error: BaseException) -> Failure:
        return cls(plugin, explain(error), "".join(traceback.format_exception(error)))


@dataclass
class Catalogue:
    """The installed analyses by name, the plugins that failed to load, and likely mistakes."""

    analyses: dict[str, type[AbstractAnalysis]] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    warnings: list[Failure] = field(default_factory=list)

    def _load(self, origin: str, load: Callable[[], Any]) -> None:
        try:
            kinds = _analyses_in(load())
        except (Exception, SystemExit) as error:
            self.failures.append(Failure.of(origin, error))
            return
        for kind in kinds:
            if self.analyses.setdefault(kind.name, kind) is not kind:
                self.failures.append(Failure(origin, f"the name {kind.name!r} is taken"))
            if not kind.__module__.startswith("cesura_analyses."):
                self.warnings += [Failure(origin, mistake) for mistake in mistakes_in(kind)]


def plugin_folders() -> list[Path]:
    listed = os.environ.get("CESURA_PLUGIN_PATH", "").split(os.pathsep)
    return [user_folder("plugins"), *(Path(folder).expanduser() for folder in listed if folder)]


def plugin_files() -> list[Path]:
    files = (path for folder in plugin_folders() for path in sorted(folder.glob("*.py")))
    return list(dict.fromkeys(path.resolve() for path in files if path.name[0] not in "._"))


def installed_analyses() -> Catalogue:
    """Load every plugin. The result has the `analyses` by name, and the `failures`.

    A plugin file is run again only if it has changed.
    """
    catalogue = Catalogue()
    for entry in _entry_points():
        catalogue._load(entry.name, entry.load)
    for path in plugin_files():
        # A file that is also installed as a package is being worked on: the file counts.
        catalogue.analyses = {
            name: kind for name, kind in catalogue.analyses.items() if kind.__module__ != path.stem
        }
        catalogue._load(str(path), partial(_load_file, path))
    return catalogue


def find_analysis(name: str) -> type[AbstractAnalysis]:
    """The analysis with that name. Other plugins are loaded only if they have to be."""
    quick = Catalogue()
    for entry in _entry_points().select(name=name):
        if all(entry.module != path.stem for path in plugin_files()):
            quick._load(entry.name, entry.load)
    catalogue = quick if quick.analyses.get(name) or quick.failures else installed_analyses()
    if name in catalogue.analyses:
        return catalogue.analyses[name]
    for kind in _defined_by_scripts(AbstractAnalysis):
        if kind.name == name:
            return kind
    for failure in catalogue.failures:
        if Path(failure.plugin).stem.replace("_", "-") == name:
            raise CesuraError(f"the plugin {failure.plugin} failed to load: {failure.cause}")
    names = ", ".join(sorted(catalogue.analyses))
    raise CesuraError(f"there is no analysis {name!r}; the installed ones are {names}")


def find_role(role: str) -> type[AbstractAnalysis] | None:
    """The analysis that is called after a role or, failing that, the first that has it."""
    if role == ANY_ROLE:
        return None
    with suppress(CesuraError):
        return find_analysis(role)
    known = (*installed_analyses().analyses.values(), *_defined_by_scripts(AbstractAnalysis))
    return next((kind for kind in known if role_of(kind) == role), None)


def _entry_points() -> Any:
    from importlib.metadata import entry_points

    return entry_points(group="cesura.analyses")


def _analyses_in(loaded: Any) -> list[type[AbstractAnalysis]]:
    if not inspect.ismodule(loaded):
        if not issubclass(loaded, AbstractAnalysis):
            raise TypeError(f"{loaded.__name__} is not a subclass of AbstractAnalysis")
        return [loaded]
    return [
        value
        for value in vars(loaded).values()
        if isinstance(value, type)
        and issubclass(value, AbstractAnalysis)
        and value.__module__.startswith(loaded.__name__)
        and not value.__name__.startswith("_")
    ]


def _load_file(path: Path) -> types.ModuleType:
    # Compiled from the text each time: cached bytecode misses an edit within the same second.
    text = path.read_bytes()
    if path not in _loaded or _loaded[path][0] != text:
        module = types.ModuleType(_FOLDER_MODULES + re.sub(r"\W", "_", path.stem))
        module.__file__ = str(path)
        previous = sys.modules.get(module.__name__)
        sys.modules[module.__name__] = module
        try:
            exec(compile(text, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            sys.modules[module.__name__] = previous or module
            raise
        _loaded[path] = text, module
    return _loaded[path][1]


def _defined_by_scripts(base: type[AbstractAnalysis]) -> Iterator[type[AbstractAnalysis]]:
    """Newest first, so that a script or notebook can reopen a project made with its own class."""
    for kind in reversed(base.__subclasses__()):
        yield from _defined_by_scripts(kind)
        if not kind.__module__.startswith((_FOLDER_MODULES, "cesura.")):
            yield kind
