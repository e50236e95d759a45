from collections import Counter

import pytest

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
