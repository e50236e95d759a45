import pytest
from lxml import etree

import cesura
from cesura import NotesSegment, PropertySegment, TimeSegment
from cesura.testing import example

LABEL = "<A> & \x01'B'"
CHORDS = "m0 b2.67 F: I\nm1 b2 V65[b5]/V b2.17 NC\nm2 d: Ger65\nm3 i"


def annotated(folder, name="song.musicxml"):
    document = example(name)
    (folder / "chords.txt").write_text(CHORDS if name.startswith("song") else "m1 G: I\nm2 V")
    document.import_annotations(folder / "chords.txt")
    form = document.attach("segmentation")
    form.add(TimeSegment(0.5, 6.5, label=LABEL, comment="opening"))
    form.add(NotesSegment(document.music.notes[:2], color="#ff0000"))
    return document


def written(document, path):
    document.export(path)
    return etree.parse(path, etree.XMLParser(remove_blank_text=True))


def census(tree):
    tags = ("harmony", "words", "bracket", "harm", "dir", "annot", "bracketSpan")
    return [len(tree.findall(f".//{{*}}{tag}")) for tag in tags] + [tree.xpath("count(//@color)")]


def attacks(document):
    return [(note.onset, note.duration, note.pitch) for note in document.music.notes]


def test_nothing_of_the_users_musicxml_is_lost(tmp_path):
    document = annotated(tmp_path)
    tree = written(document, tmp_path / "out.musicxml")
    for added in tree.xpath("//*[starts-with(@id, 'cesura-')] | //miscellaneous"):
        added.getparent().remove(added)
    etree.strip_attributes(tree, "color")
    original = etree.fromstring(document.source.encoding.data)
    assert etree.tostring(tree, method="c14n") == etree.tostring(original, method="c14n")


@pytest.mark.parametrize("name", ["song.musicxml", "chorale.krn"])
@pytest.mark.parametrize("extension", [".musicxml", ".mei"])
def test_a_second_export_doubles_nothing(tmp_path, name, extension):
    document = annotated(tmp_path, name)
    first = written(document, tmp_path / f"first{extension}")
    reopened = cesura.open(tmp_path / f"first{extension}")
    assert attacks(reopened) == attacks(document)
    assert census(written(reopened, tmp_path / f"untouched{extension}")) == census(first)
    reopened.import_annotations()
    assert reopened.analyses[0].rows() == document.analyses[0].rows()
    assert census(written(reopened, tmp_path / f"second{extension}")) == census(first)
    assert len(first.xpath("//*[local-name()='note'][@color='#FF0000']")) == 2


def test_colours_of_an_earlier_export_go_and_other_layers_stay(tmp_path):
    annotated(tmp_path).export(tmp_path / "first.mxl")
    reopened = cesura.open(tmp_path / "first.mxl")
    reopened.attach("segmentation").add(PropertySegment("name == 'B'"))
    tree = written(reopened, tmp_path / "second.musicxml")
    assert set(tree.xpath("//note[@color]/pitch/step/text()")) == {"B"}
    assert len(tree.findall(".//harmony")) == 5


def test_chords_that_the_score_has_are_not_repeated(tmp_path):
    tree = written(annotated(tmp_path), tmp_path / "first.musicxml")
    etree.strip_attributes(tree, "id")
    etree.strip_elements(tree, "miscellaneous")
    tree.write(tmp_path / "resaved.musicxml")
    document = cesura.open(tmp_path / "resaved.musicxml")
    (harmony,) = document.import_annotations()
    chords = [row["chord"] for row in harmony.rows()]
    assert chords == ["F:maj", "G:7(*5,b5)/3", "N", "Bb:maj(#6)", "D:min"]
    assert len(written(document, tmp_path / "second.musicxml").findall(".//harmony")) == 5


def test_labels_edited_by_hand_are_read_as_they_stand(tmp_path):
    path = tmp_path / "out.mei"
    annotated(tmp_path).export(path)
    path.write_bytes(path.read_bytes().replace(b">Dm<", b">D7<"))
    document = cesura.open(path)
    assert "D:7" in [row["chord"] for each in document.import_annotations() for row in each.rows()]
    assert "edited after" in document.notices[0]


@pytest.mark.filterwarnings("ignore")
def test_the_musicxml_is_valid_and_music21_finds_it_all(tmp_path):
    import music21

    document = annotated(tmp_path)
    tree = written(document, tmp_path / "out.musicxml")
    score = music21.converter.parseData((tmp_path / "out.musicxml").read_text("utf-8")).flatten()
    symbols = score.getElementsByClass("ChordSymbol")
    assert sorted({each.offset for each in symbols}) == [
        s.start for s in document.analyses[0].segments
    ]
    assert symbols[0].figure == "F"
    texts = {each.content for each in score.getElementsByClass("TextExpression")}
    assert {"F: I", "d: Ger65", "<A> & 'B'"} <= texts
    order = ["direction-type", "offset", "footnote", "staff", "root", "kind", "bass", "degree"]
    for direction in tree.iterfind(".//direction[@id]"):
        assert [e.tag for e in direction] == sorted((e.tag for e in direction), key=order.index)


def test_mei_counts_six_beats_in_six_eight(tmp_path):
    tree = written(annotated(tmp_path), tmp_path / "out.mei")
    numerals = tree.findall(".//{*}harm[@type='roman']")
    assert [(each.get("tstamp"), each.text) for each in numerals[:2]] == [
        ("1", "F: I"),
        ("4", "V65[b5]/V"),
    ]
    assert tree.find(".//{*}annot[@label]").get("tstamp2") == "1m+7"
    assert tree.find(".//{*}annot[@plist]").get("plist").count("#") == 2
    assert tree.find(".//{*}hairpin") is not None
