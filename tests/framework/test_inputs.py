"""Analyses that stand on others."""

import random

import pytest

import cesura
from cesura import AbstractAnalysis, CesuraError, Proposal, SupervisedAnalysis, TimeSegment
from cesura.testing import check_analysis
from cesura_analyses.harmony import Harmony


class Capitals(AbstractAnalysis):
    """The segments of a segmentation whose labels are capitals."""

    needs = ("segmentation",)

    def compute_segments(self, music):
        rows = self.input("segmentation").rows()
        return [TimeSegment(row["start"], row["end"]) for row in rows if row["label"].isupper()]

    def analyse_one_segment(self, segment, music):
        under = self.input("segmentation").segment_at_time(segment.start)
        if under and under.label == "BOOM":
            raise ValueError("a fault of the plugin")
        return under.label if under else "-"


class Count(AbstractAnalysis):
    needs = ("capitals",)

    def compute_and_analyse_segments(self, music):
        return [TimeSegment(0, music.end, data=len(self.input("capitals").segments))]


class Guesses(SupervisedAnalysis):
    needs = ("segmentation",)

    def compute_segments(self, music):
        return [TimeSegment(s.start, s.end) for s in self.input("segmentation").segments]

    def proposals(self, segment, music):
        label = self.input("segmentation").segment_at_time(segment.start).label
        return [Proposal(label, label), Proposal("other", "other")]


@pytest.fixture
def form(document):
    form = document.attach("segmentation")
    form.set_segments(TimeSegment(4 * i, 4 * i + 4, label=x) for i, x in enumerate("AbCD"))
    return form


@pytest.fixture
def capitals(document, form):
    capitals = document.attach(Capitals)
    capitals.run()
    return capitals


def shown(analysis):
    return [(row["start"], row["end"], row["label"]) for row in analysis.rows()]


def reopened(document, tmp_path):
    document.save(tmp_path / "work.cesura")
    return cesura.open(tmp_path / "work.cesura")


def test_what_is_missing_is_attached_and_run_first_in_one_step(document):
    class Roots(AbstractAnalysis):
        needs = ("harmony",)

    roots = document.attach(Roots)
    harmony = roots.input("harmony")
    assert document.analyses == (harmony, roots)
    assert harmony.segments
    assert document.front is roots
    document.undo()
    assert document.analyses == ()


def test_a_chain_follows_in_the_same_step_of_undo(document, form, capitals):
    count = document.attach(Count)
    count.run()
    form.rename("Formteile")
    form.update(form.segments[1], label="B")
    assert shown(count) == [(0, 16, "4")]
    document.undo()
    assert (shown(count), form.segments[1].label, document.front) == ([(0, 16, "3")], "b", form)
    document.redo()
    assert shown(count) == [(0, 16, "4")]


@pytest.mark.parametrize("through_a_file", [False, True])
def test_the_users_edits_stay(document, form, capitals, tmp_path, through_a_file):
    first, second, third = capitals.segments
    capitals.update(first, label="mine")
    capitals.remove(second)
    capitals.move_edge(third, "end", 14)
    capitals.update(capitals.add(TimeSegment(9, 10)), data="typed")
    if through_a_file:
        form, capitals = reopened(document, tmp_path).analyses
    form.update(form.segments[1], label="B")
    form.update(form.segments[3], label="E")
    form.move_edge(form.segments[0], "end", 3)
    expected = [(0, 4, "mine"), (4, 8, "B"), (9, 10, "typed"), (12, 14, "E")]
    assert shown(capitals) == expected
    capitals.run()
    assert shown(capitals) == expected
    capitals.reset()
    capitals.run()
    assert [label for *_, label in shown(capitals)] == list("ABCE")


def test_one_that_was_never_run_stays_empty(document, form):
    capitals = document.attach(Capitals)
    form.update(form.segments[1], label="B")
    assert capitals.segments == ()


def test_a_supervised_one_keeps_what_is_decided(document, form):
    guesses = document.attach(Guesses)
    guesses.run()
    guesses.validate()
    guesses.choose(1)
    form.set_segments(TimeSegment(2 * i, 2 * i + 2, label=x) for i, x in enumerate("stuvwxyz"))
    assert [label for *_, label in shown(guesses)] == ["A", "other", "w", "x", "y", "z"]


def test_it_keeps_its_segments_and_says_so_when_the_input_goes(document, form, capitals, tmp_path):
    before = shown(capitals)
    document.detach(form)
    assert shown(capitals) == before
    assert "was removed" in document.notices[-1]
    assert "removed" in reopened(document, tmp_path).analyses[0].summary()
    with pytest.raises(CesuraError, match="was removed"):
        capitals.input("segmentation")
    document.undo()
    assert capitals.input("segmentation") is form
    document.redo()
    document.attach("segmentation").add(TimeSegment(1, 2, label="Z"))
    assert shown(capitals) == [(1, 2, "Z")]


def test_of_two_the_user_picks_one_and_the_choice_is_saved(document, form, tmp_path):
    other = document.attach("segmentation")
    other.add(TimeSegment(1, 2, label="Z"))
    capitals = document.attach(Capitals)
    capitals.run()
    assert shown(capitals) == [(1, 2, "Z")]
    assert "uses Segmentation 2" in document.notices[-1]
    capitals.use_input("segmentation", form)
    assert len(capitals.segments) == 3
    document.attach("segmentation")
    again = reopened(document, tmp_path)
    assert again.analysis("capitals").input("segmentation") is again.analyses[0]
    assert not again.modified
    with pytest.raises(CesuraError, match="is not one"):
        capitals.use_input("segmentation", document.attach("key"))


def test_a_circle_is_refused(document):
    class Hen(AbstractAnalysis):
        needs = ("egg",)

    class Egg(AbstractAnalysis):
        needs = ("hen",)

    class Shadow(AbstractAnalysis):
        needs = {"other": "*"}  # noqa: RUF012

    with pytest.raises(CesuraError, match="circle: hen needs egg needs hen"):
        document.attach(Hen)
    assert document.analyses == ()
    document.attach("segmentation")
    first, second = document.attach(Shadow), document.attach(Shadow)
    with pytest.raises(CesuraError, match="circle"):
        first.use_input("other", second)


def test_a_fault_in_the_follower_does_not_cost_the_edit(document, form, capitals):
    before = shown(capitals)
    form.update(form.segments[0], label="BOOM")
    assert (form.segments[0].label, shown(capitals)) == ("BOOM", before)
    assert "a fault of the plugin (in " in document.notices[-1]
    assert "test_inputs.py, line" in document.notices[-1]
    assert "out of date" in capitals.summary()
    form.update(form.segments[0], label="X")
    assert (shown(capitals)[0][2], capitals.summary()) == ("X", "3 segments")


def test_in_the_editor_it_may_follow_later_within_the_same_step(document, capitals, tmp_path):
    document = reopened(document, tmp_path)
    document.interactive, (form, capitals) = True, document.analyses
    form.update(form.segments[1], label="B")
    assert (document.behind, len(capitals.segments)) == ([capitals], 3)
    assert document.seconds_behind >= 0.5  # It has not followed yet, so it waits for a real pause.
    assert len(reopened(document, tmp_path).analyses[1].segments) == 4
    document.catch_up()
    assert (document.behind, len(capitals.segments)) == ([], 4)
    document.undo()
    assert (form.segments[1].label, len(capitals.segments)) == ("b", 3)


def test_roles(document):
    class Mine(Harmony):
        name = "my-harmony"

    class Derived(Capitals):
        pass

    assert (Mine.role, Capitals.role, Derived.role) == ("harmony", "capitals", "derived")
    marks = document.attach("segmentation")
    assert marks.role == "segmentation"
    marks.configure(role="cadences")
    assert marks.role == "cadences"
    assert document.analysis("cadences") is marks


def test_asking_for_what_is_not_needed_says_what_to_write(document):
    with pytest.raises(CesuraError, match=r'write needs = \("harmony",\)'):
        document.attach("segmentation").input("harmony")


@pytest.mark.parametrize("seed", range(5))
def test_after_any_edits_it_is_what_a_fresh_run_gives(document, form, capitals, seed):
    chance = random.Random(seed)
    document.forget_history()
    for _ in range(40):
        start, label = chance.randrange(15), chance.choice("aAbB")
        some = chance.choice(form.segments) if form.segments else None
        match chance.randrange(5) if some else 0:
            case 0:
                form.add(TimeSegment(start, start + 1, label=label))
            case 1:
                form.remove(some)
            case 2:
                form.update(some, label=label)
            case 3:
                document.undo()
            case 4:
                document.redo()
        wanted = [(start, end) for start, end, label in shown(form) if label.isupper()]
        assert [(s.start, s.end) for s in capitals.segments] == wanted


def test_it_passes_the_check_for_plugins():
    class Minors(AbstractAnalysis):
        needs = ("harmony",)

        def compute_segments(self, music):
            rows = self.input("harmony").rows()
            return [TimeSegment(row["start"], row["end"]) for row in rows if "min" in row["chord"]]

    check_analysis(Minors)


class LazyCapitals(Capitals):
    role = "capitals"
    follows_lazily = True
    runs = 0

    def compute_segments(self, music):
        self.runs += 1
        return super().compute_segments(music)


@pytest.fixture
def lazy(document, form):
    lazy = document.attach(LazyCapitals)
    lazy.run()
    for label in "bXB":
        document.analysis("segmentation").update(form.segments[1], label=label)
    assert lazy.runs == 1
    return lazy


def test_a_lazy_analysis_follows_once_when_it_is_read_and_in_the_same_step(document, form, lazy):
    assert [label for *_, label in shown(lazy)] == [*"ABCD"]
    assert (lazy.runs, document.behind) == (2, [])
    document.undo()
    assert [label for *_, label in shown(lazy)] == [*"AXCD"]
    document.redo()
    assert [label for *_, label in shown(lazy)] == [*"ABCD"]


def test_reading_a_lazy_analysis_within_an_edit_makes_no_step_of_undo(document, form, lazy):
    with document.edit("Look"):
        assert len(lazy.segments) == 4
    document.undo()
    assert form.segments[1].label == "X"


def test_a_lazy_analysis_is_saved_and_exported_up_to_date(document, form, lazy, tmp_path):
    assert shown(reopened(document, tmp_path).analyses[1])[1] == (4, 8, "B")
    assert len(lazy.segments) == 4
    assert not document.modified
    form.update(form.segments[1], label="Q")
    document.export(tmp_path / "capitals.tsv", [lazy])
    assert "Q" in (tmp_path / "capitals.tsv").read_text()


def test_what_stands_on_a_lazy_analysis_or_points_at_it_is_up_to_date(document, form, lazy):
    count = document.attach(Count)
    count.run()
    form.relate(form.segments[0], lazy.segments[1])
    form.update(form.segments[1], label="b")
    assert form.relations == []
    form.update(form.segments[2], label="c")
    assert count.segments[0].data == 2


def test_a_lazy_analysis_follows_an_input_to_the_last_before_that_is_removed(document, form, lazy):
    document.detach(form)
    assert len(lazy.segments) == 4
