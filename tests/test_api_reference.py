"""The reference is made from the source, so the source has to say what each public name is."""

import inspect
import re
from pathlib import Path

import cesura
from docs.site import public

PAGES = sorted((Path(__file__).parent.parent / "docs" / "reference").glob("*.md"))
CLASSES = {
    value
    for value in public.names().values()
    if inspect.isclass(value) and value.__module__.startswith("cesura")
}


def test_the_reference_has_every_public_name():
    text, shown = "".join(page.read_text("utf-8") for page in PAGES), []
    for module, listed in re.findall(r"^```\{api\} (\S+)\n(.*?)```", text, re.M | re.S):
        paths = [f"{module}.{name}" for name in listed.split()]
        shown += paths or [path for path in public.names() if path.rpartition(".")[0] == module]
    values = [public.names()[path] for path in shown]
    assert [path for path, value in public.names().items() if value not in values] == []


def test_every_public_name_has_a_docstring():
    assert [path for path in public.names() if not public.docstring(path)] == []
    assert [name for name, text in public.module_members(cesura.colors).items() if not text] == []


def undocumented(kind):
    """A field may do with its place in the signature, or with a word in the class's docstring."""
    is_builtin = inspect.isbuiltin(kind.__new__) and not inspect.isfunction(kind.__init__)
    fields = {*(() if is_builtin else inspect.signature(kind).parameters)}
    fields |= set(re.findall(r"`(\w+)`", kind.__doc__))
    return [
        f"{kind.__name__}.{name}"
        for name, text in public.members(kind).items()
        if not text and (name not in fields or inspect.isroutine(getattr(kind, name, None)))
    ]


def test_every_public_member_has_a_docstring():
    assert sorted(name for kind in CLASSES for name in undocumented(kind)) == []


def test_members_are_found_in_private_bases_and_not_repeated_from_public_ones():
    assert {"undo", "music", "export"} <= public.members(cesura.Document).keys()
    assert "snapshot" not in public.all_members(cesura.Document)
    assert "rows" not in public.members(cesura.SupervisedAnalysis)
    assert "rows" in public.all_members(cesura.SupervisedAnalysis)
