import pytest

from cesura import CesuraError, Document, PropertySegment
from cesura.music import ScoreBuilder
from cesura.query import Query


@pytest.fixture
def trio():
    builder = ScoreBuilder("2/4")
    builder.part("Violin\nI").add("E5:1 F5")
    cello = builder.part("Cello", clef="bass")
    cello.dynamic("pp")
    cello.add("C3:2")
    builder.part("Cello").add("G2:2")
    builder.part().add("A4:2")
    return builder.build()


def pitches(notes):
    return " ".join(str(note.pitch) for note in notes)


def test_the_toolkit_takes_a_name_for_an_index(trio):
    assert trio.clef_at(0, "cello") == trio.clef_at(0, 1) != trio.clef_at(0, 0)
    assert trio.key_signature_at(0, "Cello").part == 1
    assert trio.dynamic_at(0, "Cello").mark == "pp"
    assert pitches(trio.only_parts(["Violin I", 2]).notes) == "G2 E5 F5"
    assert pitches(trio.hierarchy.find("part", "Part 4").notes) == "A4"
    with pytest.raises(CesuraError, match=r"no part 'Viola'.*0 \(Violin I\), 1 \(Cello\)"):
        trio.clef_at(0, "Viola")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('part == "violin i"', "E5 F5"),
        ("part == 1", "E5 F5"),
        ('"Cello" == part', "G2 C3"),
        ('part not in ["Cello", "Part 4"]', "E5 F5"),
        ('previous.part != "Cello"', "F5"),
    ],
)
def test_a_query_names_parts_as_they_are_shown(trio, text, expected):
    Query(text).check(trio)
    assert pitches(Query(text).select(trio)) == expected


@pytest.mark.parametrize("text", ['part == "Viola"', 'grace and not part in ["Cello", "Viola"]'])
def test_a_query_for_an_unknown_part_lists_the_parts(trio, text):
    listed = 'no part "Viola"; the parts are "Violin I", "Cello", "Cello", "Part 4"'
    with pytest.raises(CesuraError, match=listed):
        Document(trio).attach("query", query=text).run()
    with pytest.raises(CesuraError, match=listed):
        Document(trio).attach("query").add(PropertySegment(text))
