from graphlib import TopologicalSorter

import grimp


def test_no_imports_go_round_in_a_circle():
    """Lazy imports and those for type checking count too."""
    graph = grimp.build_graph("cesura", "cesura_analyses", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # Raises, naming a circle.
    assert order.index("cesura.music.pitch") < order.index("cesura.editor.window")
