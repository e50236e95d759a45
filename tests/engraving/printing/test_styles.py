"""Print styles, texts, the legend, the diagram, and the further pages of a picture."""

import pytest
from lxml import etree
from PySide6.QtGui import QImage

from cesura import CesuraError, Document, MarkerSegment, PageTexts, TimeSegment
from cesura.cli import main
from cesura.music import build_score

SMALL = {"page": "120x70", "margin": 5, "staff_size": 6, "paging": "pages"}


@pytest.fixture
def document():
    document = Document(build_score("C5 D5 E5 G5 " * 8, "C3:4 " * 8))
    form = document.attach("segmentation")
    form.set_segments([TimeSegment(0, 16, label="question"), TimeSegment(16, 32, label="reply")])
    return document


def words(path):
    return [each.text for each in etree.parse(path).iter("{*}text")]


def test_a_journal_page_has_no_colour_name_or_legend(document, tmp_path):
    document.change_setting(PageTexts(title="Theme", caption="Example 1."))
    found = words(document.export(tmp_path / "a.svg", style="journal")[0])
    assert {"Theme", "Example 1."} <= set(found) and "Segmentation" not in found
    assert found.count("question") == 1
    image = QImage(str(document.export(tmp_path / "a.png", style="journal", dpi=40)[0]))
    assert image.allGray()
    assert "Theme" not in words(document.export(tmp_path / "a.svg", title=False)[0])


def test_a_worksheet_is_followed_by_its_key(document, tmp_path):
    document.change_setting(PageTexts(title="Week 3", instructions="Name the phrases."))
    sheet, key = map(words, document.export(tmp_path / "a.svg", style="worksheet"))
    assert {"Week 3", "Name the phrases.", "question"} <= set(sheet) and "reply" not in sheet
    assert {"Week 3: answer key", "reply"} <= set(key)
    assert len(document.export(tmp_path / "b.svg", style="worksheet", answers=False)) == 1
    assert "reply" in words(document.export(tmp_path / "c.svg", style="worksheet", bars="5-8")[0])


def test_a_colour_that_unlike_labels_share_is_not_explained(document, tmp_path):
    assert words(document.export(tmp_path / "a.svg")[0]).count("question") == 2
    labels = ["question", *"bcdefgh"]
    document.front.set_segments(
        TimeSegment(4 * n, 4 * n + 4, label=x) for n, x in enumerate(labels)
    )
    assert sum("question" in each for each in words(document.export(tmp_path / "a.svg")[0])) == 1


def test_the_diagram_is_made_on_the_command_line(document, tmp_path):
    document.attach("segmentation", role="cadences").add(
        MarkerSegment(28, instant=True, label="PAC")
    )
    document.save(tmp_path / "a.cesura")
    main(["export", str(tmp_path / "a.cesura"), "--diagram", "-o", str(tmp_path / "a.svg")])
    assert {"question", "reply", "PAC", "1", "8"} <= set(words(tmp_path / "a.svg"))
    with pytest.raises(CesuraError, match="nothing to put in a diagram"):
        document.export(tmp_path / "b.svg", [], diagram=True)


@pytest.mark.parametrize("kind", ["svg", "png"])
def test_further_pages_are_not_replaced_or_left_without_a_word(document, tmp_path, kind):
    path, second = tmp_path / f"a.{kind}", tmp_path / f"a-2.{kind}"
    second.write_text("mine")
    assert document.export(path, dpi=30, **SMALL)[1] == second
    assert (tmp_path / f"a-2-old.{kind}").read_text() == "mine"
    assert f"a-2-old.{kind}" in document.notices.pop()
    document.export(path, dpi=30, **SMALL)
    assert f"were replaced: a-2.{kind}" in document.notices.pop()
    document.export(path, dpi=30, bars="1")
    assert f"no part of this export: a-2.{kind}" in document.notices.pop()
