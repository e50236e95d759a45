"""Directives that write parts of the manual from the source, so that they cannot go stale."""

import contextlib
import inspect
import io
import pkgutil
import re
import tomllib
from functools import cached_property
from importlib import import_module
from pathlib import Path
from textwrap import indent
from types import FunctionType

import public
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from cesura.cli import main
from cesura.framework.parameters import describe_parameters
from cesura.query import FIELDS

PROJECT = Path(__file__).parents[2] / "pyproject.toml"


class _Written(SphinxDirective):
    def markdown(self) -> str:
        raise NotImplementedError

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        return self.parse_text_to_nodes(self.markdown(), allow_section_headings=True)


class Api(_Written):
    """The public names of a module: those that the directive lists, or else all."""

    required_arguments = 1
    has_content = True

    def markdown(self) -> str:
        module = self.arguments[0]
        listed, text = " ".join(self.content).split(), ""
        if not listed:
            listed, text = import_module(module).__all__, f".. automodule:: {module}\n\n"
        text += "".join(_entry(f"{module}.{name}") for name in listed)
        return f"```{{eval-rst}}\n{text}```"


class Parameters(_Written):
    """A table of parameters for each built-in analysis."""

    def markdown(self) -> str:
        # Not `installed_analyses`: Cesura is not installed while its wheel is being built.
        points = tomllib.loads(PROJECT.read_text("utf-8"))["project"]["entry-points"]
        kinds = [pkgutil.resolve_name(path) for path in points["cesura.analyses"].values()]
        return "\n".join(map(_parameters_of, sorted(kinds, key=lambda kind: kind.display_name())))


class Commands(_Written):
    """What each command says to `--help`."""

    def markdown(self) -> str:
        overview = _help()
        commands = re.findall(r"^  ([a-z-]+)  ", overview.partition("commands (")[2], re.MULTILINE)
        texts = {"cesura": overview} | {f"cesura {name}": _help(name) for name in commands}
        return "\n".join(f"## {name}\n```text\n{text}```" for name, text in texts.items())


class QueryFields(_Written):
    """What a query can ask of a note."""

    def markdown(self) -> str:
        return _table(("Field", "Meaning"), [(f"`{name}`", FIELDS[name]) for name in FIELDS])


def _entry(path: str) -> str:
    value = public.names()[path]
    if inspect.ismodule(value):
        members = public.module_members(value).items()
        plain = (_plain(f"{value.__name__}.{name}", text) for name, text in members)
        return f"{value.__doc__}\n\n{''.join(plain)}"
    if not inspect.isclass(value) or not value.__module__.startswith("cesura"):
        return _plain(path, public.docstring(path))
    has_base = any(base in public.names().values() for base in value.__bases__)
    # A field without a docstring of its own shows in the signature.
    members = [_member(path, name, text) for name, text in public.members(value).items() if text]
    body = ":show-inheritance:\n" * has_base + "\n" + "".join(members)
    return f".. autoclass:: {path}\n{indent(body, '   ')}\n"


def _member(path: str, name: str, docstring: str) -> str:
    member = inspect.getattr_static(public.names()[path], name, None)
    if isinstance(member, property | cached_property):
        return f".. autoproperty:: {path}.{name}\n\n"
    if isinstance(member, FunctionType | classmethod | staticmethod):
        return f".. automethod:: {path}.{name}\n\n"
    return _given("attribute", name, docstring)


def _plain(path: str, docstring: str) -> str:
    """A function or a constant."""
    if inspect.isroutine(pkgutil.resolve_name(path)):
        return f".. autofunction:: {path}\n\n"
    module, _, name = path.rpartition(".")
    return _given("data", name, docstring, f"module: {module}")


def _given(kind: str, name: str, docstring: str, option: str = "") -> str:
    """For a constant or a field, autodoc would show the value, or the docstring of its type."""
    head = f".. py:{kind}:: {name}\n" + f"   :{option}\n" * bool(option)
    return f"{head}\n{indent(_with_plurals(inspect.cleandoc(docstring)), '   ')}\n\n"


def _parameters_of(kind: type) -> str:
    defaults, rows = kind.Parameters(), []
    for each in describe_parameters(defaults):
        default = each.format(getattr(defaults, each.name))
        choices = [f"`{each.format(value)}`" for value in each.labelled_choices().values()]
        words = [f"{text.rstrip('.')}." for text in (f"**{each.label}**", each.help) if text]
        words += [f"One of {', '.join(choices)}."] * bool(choices)
        default = {"True": "on", "False": "off"}.get(default, default)
        rows.append((f"`{each.name}`", default and f"`{default}`", " ".join(words)))
    table = _table(("Parameter", "Default", "In the editor"), rows) if rows else ""
    return f"## {kind.display_name()}\n\n`{kind.name}`: {kind.description()}\n\n{table}\n"


def _help(*command: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*command, "--help"])
    return text.getvalue()


def _table(heads: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = [heads, ("---",) * len(heads), *rows]
    return "\n".join(
        f"| {' | '.join(cell.replace('|', '&#124;') for cell in row)} |" for row in lines
    )


def _with_plurals(text: str) -> str:
    """In reStructuredText, a letter may follow a closing backtick only after an escaped space."""
    return re.sub(r"(`[^`]+`)(s?)", lambda found: found[1] + (found[2] and r"\ s"), text)


def _mend_docstring(app, what, name, value, options, lines: list[str]) -> None:
    lines[:] = map(_with_plurals, lines)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _mend_docstring)
    app.add_directive("api", Api)
    app.add_directive("parameters", Parameters)
    app.add_directive("commands", Commands)
    app.add_directive("query-fields", QueryFields)
