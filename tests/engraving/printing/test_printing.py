import base64
import io
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from fontTools.ttLib import TTFont
from lxml import etree
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import cesura
from cesura import AbstractAnalysis, CesuraError, ChordsSegment, Figure, TimeSegment, colors
from cesura.cli import main
from cesura.engraving import printing
from cesura.engraving.printing import PrintOptions
from cesura.framework.tasks import Cancelled, Task
from cesura.music import build_score
from tests.engraving.scores import example

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = '<b>&amp; "B♭"\x07]]>'

pytestmark = pytest.mark.usefixtures("qapp")


class ChordSize(AbstractAnalysis):
    segment_class = ChordsSegment

    def compute_segments(self, music):
        return [ChordsSegment([i]) for i in range(len(music.chords))]

    def analyse_one_segment(self, segment, music):
        return len({note.pitch.pitch_class for note in segment.notes(music)})

    def draw_segment_data(self, segment, canvas):
        canvas.text(f"size{segment.data}")


@pytest.fixture
def song():
    document = cesura.Document(example("song.musicxml"))
    form = document.attach("segmentation")
    form.add(TimeSegment(0, 6, label="call", color=colors.PALETTE["Orange"]))
    form.add(TimeSegment(6, 12, label=AWKWARD, color=colors.PALETTE["Blue"]))
    return document


def written(document, format, **options):
    return printing.write_pages(format, document, document.analyses, **options)


def texts(svg):
    return [text.text for text in etree.fromstring(svg).iter(SVG + "text")]


def pdf_text(data):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    command = ["pdftotext", "-enc", "UTF-8", "-", "-"]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout.decode()


def pdf_pages(data):
    boxes = re.findall(rb"/MediaBox \[0 0 (\S+) (\S+)\]", data)
    return [tuple(round(float(points) * 25.4 / 72) for points in box) for box in boxes]


def test_a_pdf_is_vector_with_embedded_fonts_and_text_that_can_be_found(song):
    song.attach(ChordSize).run()
    (pdf,) = written(song, "pdf", bars="1-4")
    assert pdf_pages(pdf) == [(210, 297)]
    assert b"/FontFile2" in pdf
    assert b"/Subtype /Image" not in pdf
    found = pdf_text(pdf)
    for words in ("Sehnsucht nach dem Frühling", "Komm,", "size2", "call", "B♭"):
        assert words in found


def test_an_outlined_pdf_needs_no_font(song):
    (pdf,) = written(song, "pdf", bars="1", fonts="outlined")
    assert b"/FontFile" not in pdf


def test_page_size_and_staff_size_decide_the_number_of_pages(song, tmp_path):
    (pdf,) = written(song, "pdf", page="a5", landscape=True, staff_size=7)
    assert len(pdf_pages(pdf)) > 2
    assert set(pdf_pages(pdf)) == {(210, 148)}
    files = song.export(tmp_path / "song.svg", page="A5", landscape="yes", staff_size="7")
    assert [file.name for file in files[:2]] == ["song.svg", "song-2.svg"]
    assert len(files) == len(pdf_pages(pdf))
    assert texts(files[1].read_bytes())[-1] == "2"
    assert len(written(song, "svg", page="A5", paging="continuous", fonts="outlined")) == 1


@pytest.mark.parametrize("fonts", ["embedded", "outlined"])
def test_in_an_svg_the_users_text_stays_text(song, fonts):
    (svg,) = written(song, "svg", bars="1-4", fonts=fonts, legend=False)
    assert AWKWARD.replace("\x07", " ") in "".join(texts(svg))
    assert etree.fromstring(svg).find(f".//{SVG}b") is None
    assert (b"@font-face" in svg) == (fonts == "embedded")


def test_an_svg_carries_just_the_letters_that_it_uses(song):
    (svg,) = written(song, "svg", bars="1")
    face = re.search(rb"font-weight:400;font-style:normal;[^,]*,([^)]*)", svg)[1]
    letters = set(map(chr, TTFont(io.BytesIO(base64.b64decode(face))).getBestCmap()))
    assert set("Frühling") <= letters
    assert "Q" not in letters


def test_the_svg_shows_what_the_png_shows(song):
    png = QImage.fromData(written(song, "png", bars="1-4")[0])
    drawn = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(drawn) as painter:
        svg = written(song, "svg", bars="1-4", fonts="outlined")[0]
        QSvgRenderer(QByteArray(svg)).render(painter)
    smooth = Qt.TransformationMode.SmoothTransformation
    one, other = (image.scaled(24, 8, mode=smooth) for image in (png, drawn))
    cells = [(x, y) for x in range(24) for y in range(8)]
    assert min(one.pixelColor(*cell).value() for cell in cells) < 220
    assert max(abs(one.pixelColor(*c).value() - other.pixelColor(*c).value()) for c in cells) < 16


def test_a_short_png_is_cropped_and_a_page_is_whole(song):
    cropped = QImage.fromData(written(song, "png", bars="1-4", dpi=100)[0])
    whole = QImage.fromData(written(song, "png", bars="1-4", dpi=100, paging="pages")[0])
    assert (whole.width(), whole.height(), whole.dotsPerMeterX()) == (827, 1169, 3937)
    assert cropped.height() < 500
    assert not cropped.allGray()


def test_greyscale_has_no_colour(song):
    (svg,) = written(song, "svg", bars="1-4", greyscale=True, fonts="outlined")
    used = {QColor(name.decode()).saturation() for name in re.findall(rb'"(#\w{6})"', svg)}
    assert used == {0}


def test_bars_parts_title_and_legend_can_be_chosen(song):
    def shown(**options):
        return texts(written(song, "svg", fonts="outlined", **options)[0])

    everything = shown(bars="1-4")
    assert {"Piano", "Komm,", "Wolfgang Amadeus Mozart"} <= set(everything)
    assert everything.count("call") == 2
    less = shown(bars="1-4", hide_parts="piano", title=False, legend=False)
    assert not {"Piano", "Wolfgang Amadeus Mozart"} & set(less)
    assert less.count("call") == 1
    assert {"9", "möcht"} <= set(shown(bars="9-10"))
    assert "Komm," not in shown(bars="9-10")


@pytest.mark.parametrize(
    ("name", "bars", "expected"),
    [
        ("song.musicxml", "3-5", range(3, 6)),
        ("song.musicxml", "1–2", range(3)),
        ("song.musicxml", "19-", range(19, 21)),
        ("song.musicxml", "-2", range(3)),
        ("chorale.krn", "7", range(7, 9)),
        ("performance.mid", "2.5 - 10", range(2, 10)),
    ],
)
def test_ranges_of_bars(name, bars, expected):
    assert PrintOptions(bars=bars).bar_range(example(name).music) == expected


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"bars": "99"}, "no bar 99; the bars are 0 to 20"),
        ({"bars": "9-3"}, "ends before it begins"),
        ({"bars": "1-2-3"}, "like 9-16"),
        ({"page": "foolscap"}, "one of A4"),
        ({"page": "50x50"}, "leave less than"),
        ({"page": "A5", "staff_size": 20}, "too large for the page"),
        ({"hide_parts": "Tuba"}, "the parts are Voice, Piano"),
        ({"hide_parts": [1, 2]}, "at least one part"),
        ({"dpi": 2400, "paging": "pages", "bars": "1"}, "lower resolution"),
        ({"colour": True}, "no parameter 'colour'"),
    ],
)
def test_senseless_options_are_refused_and_nothing_is_written(song, tmp_path, options, cause):
    with pytest.raises(CesuraError, match=f"song.png: .*{cause}"):
        song.export(tmp_path / "song.png", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("height", range(130, 146, 5))
def test_the_legend_is_never_alone_on_a_page(song, height):
    pages = written(song, "svg", bars="1-8", page=f"210x{height}", title=False, fonts="outlined")
    assert "blühn!" in texts(pages[-1])


def test_a_system_taller_than_the_page_is_shrunk_to_fit():
    document = cesura.Document(build_score(*["C4:4"] * 12))
    (png,) = written(document, "png", page="150x100", staff_size=7, paging="pages", dpi=50)
    image = QImage.fromData(png)
    inked = [
        y
        for y in range(image.height())
        if any(image.pixelColor(x, y).value() < 200 for x in range(image.width()))
    ]
    assert 28 <= inked[0] < 36
    assert image.height() - 36 < inked[-1] <= image.height() - 28


def test_another_thread_can_export_and_be_cancelled(song):
    def export(task):
        with task.running():
            return written(song, "pdf")

    watched, stopped = Task(), Task()
    stopped.cancelled = True
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(export, watched).result()[0].startswith(b"%PDF")
        assert isinstance(pool.submit(export, stopped).exception(), Cancelled)
    assert watched.fraction > 0.5


def test_a_figure_is_written_without_a_score():
    def draw(canvas):
        canvas.text("paradigm", 0, 0)
        canvas.snippet(build_score("C4 E4 G4"), 0, 20)

    assert "paradigm" in texts(printing.write_figure(Figure("Chart", draw, 300), "svg"))
    assert pdf_pages(printing.write_figure(Figure("Chart", draw, 300), "pdf"))[0][0] == 64
    with pytest.raises(CesuraError, match="not as 'gif'"):
        printing.write_figure(Figure("Chart", draw), "gif")


def test_a_notebook_shows_the_annotated_score(song):
    assert {"call", "Komm,"} <= set(texts(song._repr_html_()))


def test_the_command_line_takes_the_options(tmp_path, capsys):
    source, out = example("chorale.krn").name, tmp_path / "out.svg"
    assert main(["export", source, "--bars", "3-4", "--no-title", "-o", str(out)]) == 0
    assert example("chorale.krn").music.title not in texts(out.read_bytes())
    assert main(["export", source, "--dpi", "90", "-o", str(tmp_path / "out.cesura")]) == 1
    assert "--dpi is for PDF, SVG and PNG only" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        main(["export", source, "--dpi", "fine", "-o", str(out)])


def test_no_display_and_no_system_font_is_needed(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    environment["FONTCONFIG_FILE"] = str(tmp_path / "fonts.conf")
    out = tmp_path / "out.pdf"
    command = [sys.executable, "-m", "cesura", "export", example("song.musicxml").name, "-o", out]
    subprocess.run([*command, "--bars", "1"], env=environment, check=True)
    assert b"LiberationSerif" in out.read_bytes()


def test_a_script_that_exports_only_from_threads_ends_cleanly(tmp_path):
    script = """
import cesura, concurrent.futures
document = cesura.Document(cesura.music.build_score("C4 D4"))
with concurrent.futures.ThreadPoolExecutor(2) as pool:
    list(pool.map(document.export, ["one.pdf", "two.png"]))
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert len(list(tmp_path.iterdir())) == 2


def test_missing_qt_libraries_are_named(song, monkeypatch):
    monkeypatch.setitem(sys.modules, "cesura.engraving.application", None)
    with pytest.raises(CesuraError, match="libegl1"):
        written(song, "pdf")
