from collections import Counter

import pytest

from cesura.editor.key_names import normalised
from cesura.editor.menus.items import flattened


@pytest.mark.parametrize("file", ["chorale.krn", "performance.mid"])
def test_no_two_items_have_one_name(user, file):
    """Among all that stand directly in the menus, and within each submenu."""
    user.open(file)
    twice = set()
    for kind in user.page.compatible(user.window.plugins.catalogue):
        user.document.attach(kind)
        top = [item for items in user.window.all_items().values() for item in items]
        for items in (top, *(each.children for each in flattened(top))):
            names = Counter(item.label.rstrip("…") for item in items if item.label != "-")
            twice |= {name for name, count in names.items() if count > 1}
    assert not twice


# The keys that an analysis takes over on purpose while it is in front.
TAKEN_OVER = {
    "alignment": ["Shift+Left", "Shift+Right"],
    "cadence-labels": ["h"],
    "cadences": ["Shift+Left", "Shift+Right", "j", "x"],
    "comparison": ["[", "]"],
    "form": ["Shift+Left", "Shift+Right"],
    "function-labels": ["p", "t"],
    "harmony": ["Shift+Left", "Shift+Right"],
    "motifs": ["f"],
    "quantization": ["Shift+Left", "Shift+Right"],
}


@pytest.mark.parametrize("file", ["chorale.krn", "performance.mid"])
def test_no_key_is_bound_twice_by_accident(user, file):
    user.open(file)
    found = {}
    for kind in user.page.compatible(user.window.plugins.catalogue):
        user.document.attach(kind)
        items = (each for menu in user.window.all_items().values() for each in flattened(menu))
        keys = Counter(key for key, _ in {(normalised(i.key), i.label) for i in items if i.key})
        found[kind.name] = {key for key, count in keys.items() if count > 1}
    assert found == {name: set(TAKEN_OVER.get(name, ())) for name in found}
