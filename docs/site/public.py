"""Which names are public. The reference shows these, and the tests hold the source to them."""

import ast
import importlib
import inspect
from functools import cache
from itertools import pairwise
from types import ModuleType

MODULES = [
    "cesura",
    "cesura.corpus",
    "cesura.music",
    "cesura.notation",
    "cesura.query",
    "cesura.server",
    "cesura.sound",
    "cesura.tables",
    "cesura.terms",
    "cesura.testing",
    "cesura.tonal",
    "cesura.transcription",
    "cesura_resources",
]

# Members that the application uses, and plugins should not.
INTERNAL = {
    "AbstractAnalysis": "attached_to description display_name offered_kinds segment_at state",
    "Document": """behind forget_history free_title interactive layers mark_saved mark_unsaved
        music_without place_before redo_label render snapshot store substitute supply_inputs
        undo_label""",
    "HarmonyServer": "address_family finish_request handle_error max_packet_size",
}

# Plugins are handed these, and never import them.
HANDED_OUT = ["cesura.document.recordings.Recordings"]


@cache
def names() -> dict[str, object]:
    """Each public name, such as `cesura.music.Score`, with what it stands for."""
    paths = [f"{m}.{name}" for m in MODULES for name in importlib.import_module(m).__all__]
    parts = (path.rpartition(".") for path in (*paths, *HANDED_OUT))
    return {f"{m}.{name}": getattr(importlib.import_module(m), name) for m, _, name in parts}


def docstring(path: str) -> str:
    """That of a public name, from the module that defines it."""
    value, (module, _, name) = names()[path], path.rpartition(".")
    if inspect.ismodule(value):
        return value.__doc__ or ""
    while name not in (defined := module_members(importlib.import_module(module))):
        module = next(
            node.module
            for node in _statements(importlib.import_module(module))
            if isinstance(node, ast.ImportFrom) and name in [each.name for each in node.names]
        )
    return defined[name]


@cache
def members(kind: type) -> dict[str, str]:
    """The public members of a class, with their docstrings, but for those of its public bases."""
    internal = INTERNAL.get(kind.__name__, "").split()
    ours = [base for base in kind.__mro__ if base.__module__.startswith("cesura")]
    public = [base for base in ours[1:] if any(base is each for each in names().values())]
    found: dict[str, str] = {}
    for base in ours:
        if not any(issubclass(other, base) for other in public):
            for name, text in _declared(base).items():
                found[name] = found.get(name) or text
    inherited = {name for base in public for each in base.__mro__ for name in _declared(each)}
    return {
        name: text
        for name, text in found.items()
        if name not in internal and (text or name not in inherited)
    }


def all_members(kind: type) -> set[str]:
    """The public members of a class, with those of its public bases."""
    bases = (base for base in kind.__mro__ if any(base is each for each in names().values()))
    return {name for base in bases for name in members(base)}


@cache
def module_members(module: ModuleType) -> dict[str, str]:
    """The public names that a module defines, with their docstrings."""
    return _docstrings(_statements(module))


@cache
def _statements(module: ModuleType) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(module)).body


@cache
def _declared(kind: type) -> dict[str, str]:
    if not kind.__module__.startswith("cesura"):
        return {}
    statements = _statements(inspect.getmodule(kind))
    body = next(each.body for each in statements if getattr(each, "name", "") == kind.__name__)
    setting_up = next((each.body for each in body if getattr(each, "name", "") == "__init__"), [])
    return _docstrings(setting_up, prefix="self.") | _docstrings(body)


def _docstrings(body: list[ast.stmt], prefix: str = "") -> dict[str, str]:
    """Python keeps no docstring for a constant or a field, so this reads the source."""
    found: dict[str, str] = {}
    for statement, following in pairwise([*body, None]):
        node = statement.body[-1] if isinstance(statement, ast.If) else statement
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name, text = node.name, ast.get_docstring(node)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            name = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
            is_text = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
            text = following.value.value if is_text else ""
        else:
            continue
        if name.startswith(prefix) and (name := name.removeprefix(prefix)).isidentifier():
            found[name] = found.get(name) or text or ""
    return {name: text for name, text in found.items() if not name.startswith("_")}
