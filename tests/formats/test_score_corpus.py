import csv
from fractions import Fraction

import pytest

from cesura.formats.scores.abc import reader as abc
from cesura.formats.scores.humdrum import reader as humdrum
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from tests.formats.samples import contents

READERS = {".xml": musicxml, ".musicxml": musicxml, ".mxl": musicxml, ".krn": humdrum}


def attacks_in(table):
    with table.open(encoding="utf-8") as rows:
        return {
            (Fraction(r["onset"]), int(r["midi"])) for r in csv.DictReader(rows, delimiter="\t")
        }


def attacks_of(path):
    notes = READERS[path.suffix].read(path.read_bytes(), path.name).music.notes
    return {(note.onset, note.pitch.midi) for note in notes if note.duration}


@pytest.mark.parametrize("folder", ["musicxml", "kern-bach"])
def test_the_public_test_files_have_the_expected_attacks(corpus, folder):
    tables = sorted(corpus.glob(f"formats/{folder}/*.attacks.tsv"))
    assert tables
    for table in tables:
        assert attacks_of(table.with_suffix("").with_suffix("")) == attacks_in(table), table.name


def test_a_sample_of_real_scores(corpus):
    for path in sorted(corpus.glob("harmony/*/*/*/score.mxl"))[::40]:
        ours, theirs = attacks_of(path), attacks_in(path.with_name("notes.tsv"))
        assert len(ours & theirs) >= 0.99 * len(ours | theirs), path


@pytest.mark.parametrize(("folder", "reader"), [("mei", mei), ("abc", abc)])
def test_the_last_movement_of_each_sample_reads_back_from_its_encoding(corpus, folder, reader):
    for path in sorted(corpus.glob(f"formats/{folder}/*.{folder}")):
        count = len(reader.read(path.read_bytes(), path.name).movements)
        source = reader.read(path.read_bytes(), path.name, count or 1)
        assert source.music.notes, path.name
        assert contents(mei.read(source.encoding.data, "again").music) == contents(source.music)
