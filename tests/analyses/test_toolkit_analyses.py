from dataclasses import replace
from fractions import Fraction as F

import pytest
from lxml import etree

import cesura
from cesura import CesuraError, ChordsSegment, MarkerSegment, Performance, Score
from cesura.music import Lyric, ScoreBuilder, build_score
from cesura.testing import example
from cesura_analyses.query import PRESETS

NAMES = ["pitch-class-set", "metrical", "query", "melisma", "distribution", "key", "phrases"]


def run(music, name, **parameters):
    document = example(music) if isinstance(music, str) else cesura.Document(music)
    analysis = document.attach(name, **parameters)
    analysis.run()
    return analysis


def column(analysis, name):
    return [row[name] for row in analysis.rows()]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("music", [build_score("r"), build_score("C:0"), Performance(), Score()])
def test_music_with_next_to_nothing_in_it(name, music):
    if isinstance(music, Score) or name not in ("metrical", "melisma"):
        analysis = run(music, name)
        assert len(analysis.rows()) <= 1
        assert analysis.summary()


@pytest.mark.parametrize("name", NAMES)
def test_any_of_them_takes_the_segments_of_the_phrases(name, tmp_path):
    document = example()
    (analysis,) = document.run([name], {"segments": "phrases"} if name != "phrases" else {})
    phrases = document.analysis("phrases")
    assert [s.start for s in analysis.segments] == [s.start for s in phrases.segments]
    assert all(segment.data is not None for segment in analysis.segments)
    assert document.export(tmp_path / "both.svg", bars="1-4")


@pytest.mark.parametrize("name", NAMES)
def test_its_table_is_imported_as_it_was(name, tmp_path):
    analysis = run("song.musicxml", name, **({"preset": "large-leaps"} if name == "query" else {}))
    analysis.document.export(tmp_path / "table.tsv")
    (imported,) = example().import_annotations(tmp_path / "table.tsv")
    for key in ("start", "end", "label"):
        assert column(imported, key) == column(analysis, key)
    assert [s.label for s in imported.segments] == [s.label for s in analysis.segments]


def test_pitch_class_sets_and_cleaning():
    sets = run(build_score("[C4 E4 G4]:1 A4 [B4 F5]", "C3:3"), "pitch-class-set")
    assert column(sets, "label") == ["3-11B", "1-1", "2-6"]
    sets.configure(held_notes=True)
    assert column(sets, "prime_form") == ["0 3 7", "0 3", "0 1 6"]
    sets.configure(held_notes=False)
    sets.remove_single_pitch_classes()
    assert column(sets, "normal_order") == ["0 4 7", "5 11"]
    sets.add(ChordsSegment([0, 1]))
    sets.clean()
    assert (column(sets, "label"), column(sets, "interval_vector")) == (["4-26"], ["0 1 2 1 2 0"])


def test_regrouping_moves_the_dots_and_the_beams(tmp_path):
    meter = run(build_score("C:1/2 " * 12, meter="3/4"), "metrical")
    assert meter.to_score() is None
    meter.regroup("3/8+3/8", 3, 6)
    assert column(meter, "dots") == ["3 1 2 1 2 1", "3 1 1 2 1 1"]
    assert column(meter, "label") == ["3/4", "3/4 as 3/8+3/8"]
    meter.document.export(tmp_path / "rebeamed.musicxml")
    assert len(etree.parse(tmp_path / "rebeamed.musicxml").xpath("//beam[.='begin']")) == 3
    copy = cesura.Document(meter.music).attach("metrical")
    copy.load_rows(meter.rows())
    assert copy.rows() == meter.rows()
    with pytest.raises(CesuraError, match="2/4 does not fill a bar of 3/4"):
        meter.regroup("2/4", 0, 3)
    meter.document.undo()
    assert set(column(meter, "dots")) == {"3 1 2 1 2 1"}


def test_double_click_regroups_a_bar_in_the_editor(user):
    user.open("chorale.krn")
    meter = user.add("Meter")
    user.double_click(user.point_in(meter.segments[1]))
    user.fill(grouping="3+3/8")
    user.answer()
    assert column(meter, "dots")[1:3] == ["3 1 1 2 1 1", "3 1 2 1 2 1"]
    user.choose("Analysis", "Open the rebeamed score")
    assert str(user.document.music.measures[1].time_signature.beam) == "{3/8+3/8}"


@pytest.mark.parametrize(
    ("preset", "found"),
    [
        ("raised-sevenths", "G#4"),
        ("chromatic-notes", "Bb4"),
        ("large-leaps", "A5"),
        ("melodic-tritones", "Bb4 E4"),
        ("neighbour-notes", "G#4"),
        ("passing-notes", "B4"),
        ("syncopations", "Bb4"),
        ("downbeat-bass", "A4 E5 A4"),
    ],
)
def test_presets(preset, found):
    score = build_score("A4:1/2 G#4 A4 B4 C5:2 | E5:1 Bb4:2 E4:1 | A4:2 A5")
    assert " ".join(column(run(score, "query", preset=preset), "pitch")) == found


def test_queries_are_added_and_bad_ones_refused():
    query = run("chorale.krn", "query", query='part == "Bass" and fermata')
    assert column(query, "label")[0] == "Bass, bar 4, beat 1"
    assert query.color_of(query.add_preset("fermatas")) != query.color_of(
        min(query.segments, key=lambda segment: segment.id)
    )
    query.configure(query="pitch == G2")
    assert {segment.test for segment in query.segments} == {"pitch == G2", "fermata"}
    assert len(query.menu_items()[1].children) == len(PRESETS)
    with pytest.raises(cesura.ParseError, match="did you mean beat"):
        query.configure(query="baet == 1")


def test_a_melisma_ends_at_a_rest_unless_its_word_goes_on():
    builder = ScoreBuilder()
    builder.part().add("C4 D4 r E4 F4 G4 r A4 B4:5", "A- _ _ men _ _ so")
    melismas = run(builder.build(), "melisma")
    assert [(r["label"], r["length"], r["count"]) for r in melismas.rows()] == [
        ("A", 4, 3),
        ("men", 2, 2),
    ]
    assert run("prelude.musicxml", "melisma").summary() == "The score has no lyrics"


def test_distributions_follow_their_parameters_and_markers():
    chart = run(build_score("C4:3 E4:1 G4:2 G4"), "distribution", bars=1)
    assert column(chart, "label") == ["C", "G"]
    chart.configure(of="durations", bars=0)
    assert column(chart, "values") == ["1:1 2:2 3:1"]
    chart.add(MarkerSegment(F(3)))
    assert column(chart, "values") == ["3:1", "1:1 2:2"]


def test_key_areas_alternatives_and_the_users_choice():
    cadence = "[C4 E4 G4] [F4 A4 C5] [G4 B4 D5] [C4 E4 G4] " * 3
    cadence += "[Eb4 Gb4 Bb4] [Ab4 Cb5 Eb5] [Bb4 D5 F5] [Eb4 Gb4 Bb4] " * 3
    keys = run(build_score(cadence), "key")
    assert list(zip(column(keys, "start"), column(keys, "key"), strict=True)) == [
        (0, "C"),
        (12, "eb"),
    ]
    second_best = keys.segment_menu_items(keys.segments[0])[1]
    second_best.action()
    chosen = column(keys, "key")[0]
    keys.configure(profile="simple", change_penalty=5)
    assert column(keys, "key") == [chosen, "eb"] and chosen != "C"
    assert column(run("performance.mid", "key"), "key")[0] == "A"


def test_phrases_follow_the_lines_of_the_song_and_the_threshold():
    phrases = run("song.musicxml", "phrases")
    assert column(phrases, "start") == [0, 12, 24, 30, 36]
    phrases.configure(threshold=0.05)
    assert len(phrases.segments) > 5
    phrases.remove(phrases.segments[1])
    edited = column(phrases, "start")
    phrases.configure(threshold=1)
    assert column(phrases, "start") == edited


def test_phrases_say_when_a_part_has_several_voices():
    assert "highest line of Piano" in run("song.musicxml", "phrases", part=1).summary()
    with pytest.raises(CesuraError, match="Piano has more than one voice at bar 1"):
        run("song.musicxml", "phrases", part=1, line="only")


def test_a_melisma_follows_the_words_of_its_own_verse():
    score = build_score("C4 D4 r E4")
    first, *others = score.events
    sung = replace(first, lyrics=(Lyric("A", 1, "begin"), Lyric("Oh", 2)))
    score = replace(score, events=(sung, *others))
    assert [column(run(score, "melisma", verse=verse), "count") for verse in (1, 2)] == [[3], [2]]


def test_regrouping_several_bars_leaves_those_of_another_length(user, tmp_path):
    cesura.Document(build_score("C4:3 D4:4", meter=["3/4", "4/4"])).export(tmp_path / "a.musicxml")
    user.open(tmp_path / "a.musicxml")
    meter = user.add("Meter")
    meter.select(meter.segments)
    user.press("g")
    user.fill(grouping="3+3/8")
    user.answer()
    assert column(meter, "label") == ["3/4 as 3/8+3/8", "4/4"]


def test_a_syllable_on_a_grace_note_takes_in_its_main_note():
    builder = ScoreBuilder()
    builder.part().add("D4:0 C4:1 E4 F4:2", "A- _ _ men")
    melismas = run(builder.build(), "melisma")
    assert {str(n.pitch) for n in melismas.segments[0].notes(melismas.music)} == {"D4", "C4", "E4"}
