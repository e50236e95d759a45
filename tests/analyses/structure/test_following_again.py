"""What is kept from one correction to the next gives what a fresh start does."""

import random

import pytest

import cesura
import cesura_resources


def labelled(analysis):
    return [(row["start"], row["label"], row["confidence"]) for row in analysis.rows()]


@pytest.mark.parametrize("seed", range(2))
def test_cadences_and_form_after_many_corrections_are_those_of_a_reopened_project(seed, tmp_path):
    examples = cesura_resources.path("examples").glob("*.musicxml")
    document, chance = (
        cesura.open(max(examples, key=lambda p: p.stat().st_size)),
        random.Random(seed),
    )
    harmony, cadences, form = document.run(["harmony", "cadences", "form"])
    first = labelled(cadences)
    for _ in range(12):
        segment = chance.choice(harmony.segments)
        harmony.choose(1, segment)
        harmony.validate()
        assert harmony.summary().startswith(f"{sum(s.validated for s in harmony.segments)} of")
        form.rows()
    document.save(tmp_path / "kept.cesura")
    fresh = cesura.open(tmp_path / "kept.cesura")
    for kept in (cadences, form):
        again = fresh.analysis(kept.name)
        again.run()
        assert labelled(again) == labelled(kept)
    assert labelled(cadences) != first


def test_an_arrow_that_the_form_made_itself_goes_without_a_message():
    document = cesura.open(cesura_resources.path("examples", "song.musicxml"))
    form, events = document.run(["form"])[-1], []
    document.listeners.append(events.append)
    arrow = form.relations[0]
    form.remove(arrow.target)
    assert arrow.id not in [each.id for each in form.relations]
    assert not [event for event in events if "relation" in getattr(event, "text", "")]
