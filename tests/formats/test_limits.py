import struct
import zipfile

import pytest

from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.formats.opening import read_music
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from tests.formats.samples import (
    mei_bar,
    mei_file,
    mei_note,
    mei_score,
    note,
    partwise,
    pitches,
    zipped,
)


def test_an_external_entity_is_refused(tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("not for the score")
    data = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{private.as_uri()}">]><a>&e;</a>'
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(FileError, match="declares XML entities"):
            xml.parse(data.encode(encoding), "a.xml")


def test_a_dtd_is_neither_read_nor_passed_on(tmp_path):
    dtd = tmp_path / "partwise.dtd"
    dtd.write_text("<!ENTITY who 'from the DTD'> <!not a declaration")
    doctype = f'<!DOCTYPE score-partwise SYSTEM "{dtd.as_uri()}">'.encode()
    source = musicxml.read(doctype + partwise(note("C4")), "a.xml")
    assert pitches(source) == "C4"
    assert b"DOCTYPE" not in source.encoding.data
    with pytest.raises(FileError, match="Entity 'who' not defined"):
        xml.parse(doctype + b"<a>&who;</a>", "a.xml")


def test_the_usual_character_names_need_no_dtd():
    assert xml.parse(b"<a>B&auml;r &amp; <![CDATA[&auml;]]></a>", "a").text == "Bär & &auml;"


def test_nesting():
    with pytest.raises(FileError, match="nested more than 256 deep"):
        xml.parse(b"<a>" * 300 + b"</a>" * 300, "a.xml")
    deep = "<beam>" * 240 + mei_note("c4") + "</beam>" * 240
    assert pitches(mei.read(mei_file(mei_score(mei_bar(deep))), "a.mei")) == "C4"


def test_copies_of_copies_cannot_grow_without_end(monkeypatch):
    monkeypatch.setattr(limits, "MAX_NOTES", 1000)
    layer = f'<beam xml:id="b0">{mei_note("c4")}</beam>' + "".join(
        f'<beam xml:id="b{n + 1}"><beam copyof="#b{n}"/><beam copyof="#b{n}"/></beam>'
        for n in range(40)
    )
    with pytest.raises(FileError, match="copies and repeats grow past"):
        mei.read(mei_file(mei_score(mei_bar(layer))), "a.mei")


@pytest.mark.parametrize(
    "data",
    [
        partwise(note("C4") * 4),
        mei_file(mei_score(mei_bar(mei_note("c4") * 4))),
        b"X:1\nK:C\nCDEF",
        b"**kern\n4c\n4d\n4e\n4f\n*-",
    ],
    ids=["musicxml", "mei", "abc", "humdrum"],
)
@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_NOTES", "3 notes"), ("MAX_FILE_SIZE", "larger")]
)
def test_every_reader_keeps_the_limits(data, limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(FileError, match=f"{message}.*the limit"):
        read_music(data, "big")


def test_an_archive_has_one_budget_for_all_its_members():
    archive = limits.Archive(zipped({"a": b"x" * 600, "b": b"y" * 600}), "a.zip", budget=1000)
    assert archive.read("a") == b"x" * 600
    with pytest.raises(FileError, match="unpacks to more than"):
        archive.read("b")


def test_a_member_that_understates_its_size_is_not_unpacked():
    data = zipped({"a": b"x" * 100_000}).replace(struct.pack("<I", 100_000), struct.pack("<I", 10))
    with pytest.raises(FileError, match="a is damaged"):
        limits.Archive(data, "a.zip").read("a")


def test_methods_whose_output_cannot_be_bounded_are_refused():
    with pytest.raises(FileError, match="other than deflate"):
        limits.Archive(zipped({"a": b"x"}, zipfile.ZIP_BZIP2), "a.zip").read("a")
