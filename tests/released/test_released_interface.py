"""Whatever a release offered is still there, and takes the same arguments."""

import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from tests.released import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def signature_now(path):
    """`None` if the name is gone."""
    module, _, dotted = path.partition(":")
    *owners, name = dotted.split(".")
    owner = reduce(lambda found, each: getattr(found, each, None), owners, import_module(module))
    if hasattr(owner, name):
        return surface.signature(getattr(owner, name))
    return "" if isinstance(owner, type) and name in surface.members(owner) else None


def split(signature):
    """The parameters that can be given by position, and the others."""
    words = signature.split()
    first = next((index for index, word in enumerate(words) if word[0] == "*"), len(words))
    return words[:first], [word for word in words[first:] if word != "*"]


def accepts_every_call(old, new):
    (old_places, old_rest), (new_places, new_rest) = split(old), split(new)
    moved = [w.rstrip("=") for w in old_places] != [
        w.rstrip("=") for w in new_places[: len(old_places)]
    ]
    before, now = {*old_places, *old_rest}, {*new_places, *new_rest}
    lost = [word for word in before - now if f"{word}=" not in now]
    demanded = [word for word in now - before if word[-1] != "=" and word[0] != "*"]
    return not (moved or lost or demanded)


def test_no_name_has_gone_and_no_call_has_changed(release):
    broken = {}
    for path, old in release["names"].items():
        new = signature_now(path)
        if new is None or (old and not accepts_every_call(old, new)):
            broken[path] = old, new
    assert broken == {}


@pytest.mark.parametrize("kind", ["parameters", "commands", "exports"])
def test_no_parameter_command_or_flag_has_gone(release, kind):
    now = getattr(surface, kind)()
    gone = {name: set(old) - set(now.get(name, ())) for name, old in release[kind].items()}
    assert release[kind].keys() <= now.keys()
    assert {name: lost for name, lost in gone.items() if lost} == {}


@pytest.mark.parametrize(
    ("new", "is_accepted"),
    [
        ("a b= c= * d= e=", True),
        ("a= b= d=", True),
        ("a b * d=", False),
        ("b= a * d=", False),
        ("a b=", False),
        ("a b= * d= e", False),
    ],
)
def test_what_counts_as_a_changed_call(new, is_accepted):
    assert accepts_every_call("a b= * d=", new) is is_accepted
