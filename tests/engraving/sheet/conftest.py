import pytest

from cesura import Document
from cesura.engraving.layout import Layout
from cesura.engraving.typesetting.whole_piece import engrave
from cesura.music import build_score
from cesura.source import Source

SCALE = "C4:1/2 D4:1/2 E4:1/2 F4:1/2 G4:1/2 A4:1/2 B4:1/2 C5:1/2 "


@pytest.fixture(scope="package")
def score():
    return build_score(SCALE * 8, "C3:4 " * 8)


@pytest.fixture(scope="package")
def systems(qapp, score):
    systems = list(engrave(Source(score), Layout(800)))
    assert len(systems) > 1
    return systems


@pytest.fixture
def document(score):
    return Document(score)
