"""A damaged annotation file is imported or refused with a `FileError`, and nothing else."""

import os
import random
import re

import pytest

import cesura
from cesura import FileError, NotesSegment, TimeSegment
from cesura.formats.importing import read_annotations
from tests.formats.labels.pieces import awkward, imported
from tests.formats.labels.test_labels_in_scores import HUMDRUM
from tests.formats.labels.test_romantext import AWKWARD

ROUNDS = int(os.environ.get("CESURA_FUZZ", 20))
SCORE = awkward()
WORDS = re.compile(rb'[^\s",<>=]+')
ODD = [b"", b"0", b"-1", b"1/0", b"1e99", b"9" * 30, b"null", b"[]", b"{}", b"NaN", b"\n", b"\t"]
ODD += [b"#", b"/", b"m1", b"b0", b":", b"\xff", "²".encode(), b"\\ud800"]
TEXTS = {
    "romantext": AWKWARD + "Form: A\nPedal: C m1 b2 m2\nm6var1 V\nm7-8 = m1-2\n",
    "dcml": "mn,mn_onset,volta,label\n0,1/2,,C.I{\n2,1/2,,V.V[ii65(+4)/V\n3,1/4,2,Ger-vi|DC}\n",
    "bars": "bar,beat,key,roman\n0,3,C,I\n3b,1.5,,vi\n",
    "humdrum": HUMDRUM,
}


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        spans = [word.span() for word in WORDS.finditer(data)]
        (start, end), other = rng.choice(spans), slice(*rng.choice(spans))
        if rng.random() < 0.3:
            start = end = rng.randint(start, end)
        data = data[:start] + rng.choice([rng.choice(ODD), data[other]]) + data[end:]
    return data


def check(document, attempt):
    try:
        attempt()
    except FileError:
        return 0
    for analysis in document.analyses:
        assert all(0 <= row["start"] <= row["end"] <= document.music.end for row in analysis.rows())
    return 1


@pytest.mark.parametrize(
    "kind", [*TEXTS, ".harmonies.tsv", ".dez", ".jams", ".lab", ".csv", ".json"]
)
def test_annotation_files(tmp_path, kind):
    path = tmp_path / f"seed{kind}"
    if kind in TEXTS:
        path.write_text(TEXTS[kind])
    else:
        document = imported(tmp_path, SCORE, "m0 b3 C: I\nm1 V7/V\nm3b a: i")
        form = document.attach("segmentation")
        form.set_segments([TimeSegment(0, 4, label="A"), NotesSegment(SCORE.notes[:2])])
        document.export(path)
    seed, rng, read = path.read_bytes(), random.Random(kind), 0
    for _ in range(ROUNDS):
        path.write_bytes(mutated(seed, rng))
        document = cesura.Document(SCORE)
        read += check(document, lambda: document.import_annotations(path))  # noqa: B023
    assert read


@pytest.mark.parametrize("extension", [".musicxml", ".mei"])
def test_labels_in_scores(tmp_path, extension):
    path = tmp_path / f"seed{extension}"
    imported(tmp_path, SCORE, "m0 b3 C: I\nm1 b1.5 V65[b5]/V\nm3b a: Ger65").export(path)
    seed, rng, read = path.read_bytes(), random.Random(extension), 0
    values = re.compile(rb'(?<=")[^"<>=]*(?=")|(?<=>)[^<>\s]+(?=<)')
    labels = re.finditer(rb"(?s)<harm.*?</harm|\{.*\}", seed)
    spans = [value.span() for label in labels for value in values.finditer(seed, *label.span())]
    for _ in range(ROUNDS // 2):
        (start, end), other = rng.choice(spans), slice(*rng.choice(spans))
        data = seed[:start] + rng.choice([rng.choice(ODD), seed[other]]) + seed[end:]
        path.write_bytes(data.replace(b'"cesura', b'"other') if rng.random() < 0.5 else data)
        document = cesura.Document(SCORE)
        read += check(document, lambda: document.import_annotations(path))  # noqa: B023
    assert read


def test_copies_of_copies_cannot_grow_without_bound(tmp_path):
    (tmp_path / "big.txt").write_text("m1 C: I\nm2-999999 = m1-999998")
    with pytest.raises(FileError, match="the limit"):
        read_annotations(tmp_path / "big.txt", SCORE)
