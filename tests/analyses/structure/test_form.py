import random
from itertools import pairwise

import pytest

import cesura
from cesura import CesuraError, TimeSegment


def units(form, level="phrase"):
    return [(r["start"], r["end"], r["label"]) for r in form.rows() if r["level"] == level]


def at(form, time, level="phrase"):
    return next(s for s in form.segments if s.start == time and s.data.level == level)


def related(form):
    return {(each.source.start, each.target.start, each.label) for each in form.relations}


def test_like_material_gets_like_letters_and_relations(form):
    assert units(form) == [
        (0, 16, "a"),
        (16, 32, "a′"),
        (32, 48, "b"),
        (48, 64, "a"),
        (64, 80, "a′"),
    ]
    assert {(0, 16, "varied"), (48, 64, "varied")} <= related(form)
    sections = units(form, "section")
    assert (sections[0][0], sections[-1][:2]) == (0, (48, 80))
    assert sections[-1][2].startswith("A")


def test_a_name_goes_to_where_the_music_returns(form):
    assert "antecedent" in form.completions("ant", at(form, 0))
    form.enter("antecedent", at(form, 0))
    names = [name for *_, name in units(form)]
    assert names[:2] == names[3:] == ["antecedent", "consequent"]
    form.enter("x'", at(form, 32))
    assert at(form, 32).data.name == "x′"


def test_splitting_and_merging_carry_and_undo(ternary, form):
    before = units(form)
    form.split(8)
    assert {(0, 8), (8, 16), (48, 56), (56, 64)} <= {unit[:2] for unit in units(form)}
    ternary.undo()
    assert units(form) == before
    form.merge(at(form, 0))
    assert units(form) == [(0, 32, "a"), (32, 48, "b"), (48, 80, "a")]


def test_nesting_above_and_below_carries_too(form):
    form.enter("period", form.group(at(form, 0)))
    assert units(form, "theme") == [(0, 32, "period"), (48, 80, "period")]
    form.enter("basic idea", form.divide(at(form, 32)))
    assert [unit[:2] for unit in units(form, "idea")] == [(32, 40), (40, 48)]
    form.enter("gesture: sigh", at(form, 40, "idea"))
    assert units(form, "gesture") == [(40, 48, "sigh")]
    assert len(units(form)) == 5


def test_a_new_bracket_finds_its_level(form):
    spans = (32, 36), (0, 32), (32, 56)
    assert [form.add(TimeSegment(*s)).data.level for s in spans] == ["idea", "theme", "phrase"]


def test_it_follows_the_cadences_and_keeps_decisions(ternary):
    (form := ternary.attach("form", noncommercial=False)).run()
    cadences = form.input("cadences")
    form.validate(at(form, 0))
    cadences.remove(*(each for each in cadences.segments if each.start in (12, 60)))
    assert units(form)[0][:2] == (0, 16)
    assert units(form)[-1][1] - units(form)[-1][0] >= 32


def test_deleted_units_and_relations_stay_away_after_saving(ternary, form, tmp_path):
    form.remove(at(form, 32))
    form.unrelate(form.relations[0])
    form.update_relation(form.relations[0], label="mine")
    ternary.save(tmp_path / "saved.cesura")
    again = cesura.open(tmp_path / "saved.cesura").analysis("form")
    again.run()
    assert (again.rows(), related(again)) == (form.rows(), related(form))
    assert 32 not in [start for start, *_ in units(again)]
    again.configure(relations=False)
    assert [each.label for each in again.relations] == ["mine"]


@pytest.mark.parametrize("seed", range(4))
def test_units_of_one_level_never_overlap(form, seed):
    luck = random.Random(seed)
    for _ in range(25):
        unit, time = luck.choice(form.segments), luck.randrange(1, 80)
        edit, *arguments = luck.choice(
            [
                *((form.split, time), (form.merge, unit), (form.group, unit), (form.divide, unit)),
                *((form.move_edge, unit, edge, time) for edge in ("start", "end")),
                *((form.validate, unit), (form.reset, [unit]), (form.enter, "phrase: x", unit)),
                (form.remove, unit),
            ]
        )
        try:
            edit(*arguments)
        except CesuraError:
            continue
        for level in {row["level"] for row in form.rows()}:
            assert all(a[0] < a[1] <= b[0] for a, b in pairwise(units(form, level)))
