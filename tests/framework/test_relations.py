import pytest

import cesura
from cesura import AbstractAnalysis, CesuraError, TimeSegment
from tests.plugins import REMOVABLE


class Bars(AbstractAnalysis):
    def compute_segments(self, music):
        return [TimeSegment(start, end) for start, end in music.windows()]


@pytest.fixture
def form(document):
    form = document.attach("segmentation")
    form.set_segments([TimeSegment(0, 4, label="a"), TimeSegment(8, 12, label="b")])
    return form


def test_it_is_labelled_reversed_restyled_deleted_and_undone(document, form):
    relation = form.relate(*form.segments, label="sequence")
    form.update_relation(relation, label="answer", style="slur")
    form.update_relation(relation, reverse=True)
    (now,) = form.relations
    assert (now.source.label, now.target.label, now.label, now.style) == (
        "b",
        "a",
        "answer",
        "slur",
    )
    form.unrelate(relation)
    assert form.relations == []
    for _ in range(3):
        document.undo()
    assert form.relations == [relation]


def test_ids_and_relations_between_analyses_survive_saving(document, form, tmp_path):
    bars = document.attach(Bars)
    bars.run()
    made = form.relate(form.segments[0], bars.segments[3], "echo", color="#009e73")
    document.save(tmp_path / "a.cesura")
    form_again, bars_again = cesura.open(tmp_path / "a.cesura").analyses
    assert [s.id for s in bars_again.segments] == [s.id for s in bars.segments]
    (relation,) = form_again.relations
    assert (relation, relation.id, relation.target_analysis) == (made, made.id, bars_again)
    assert form_again.add(TimeSegment(1, 2)).id > made.id


def test_it_survives_a_second_run_and_goes_with_the_other_analysis(document, form):
    bars = document.attach(Bars)
    bars.run()
    form.relate(form.segments[0], bars.segments[3])
    bars.run()
    assert form.relations[0].target is bars.segments[3]
    document.detach(bars)
    assert form.relations == []
    document.undo()
    assert len(form.relations) == 1


def test_it_survives_while_a_plugin_is_missing(document, form, plugin_folder, tmp_path):
    plugin, path = plugin_folder / "removable.py", tmp_path / "a.cesura"
    plugin.write_text(REMOVABLE)
    (sizes,) = document.run(["removable"])
    sizes.relate(sizes.segments[2], form.segments[1], "kept")
    document.save(path)
    plugin.unlink()
    without = cesura.open(path)
    without.attach("segmentation")
    without.save()
    plugin.write_text(REMOVABLE)
    assert cesura.open(path).analyses[1].relations == sizes.relations


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [({"style": "zigzag"}, "one of arrow"), ({"color": "#12"}, "not a colour")],
)
def test_refusals(form, arguments, complaint):
    with pytest.raises(CesuraError, match=complaint):
        form.relate(*form.segments, **arguments)
    with pytest.raises(CesuraError, match="two different"):
        form.relate(form.segments[0], form.segments[0])
    with pytest.raises(CesuraError, match="in no analysis"):
        form.relate(form.segments[0], TimeSegment(1, 2))
