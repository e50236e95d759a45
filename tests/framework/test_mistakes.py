"""A plugin author's mistakes are explained."""

import re
import threading
import warnings

import pytest

import cesura
import cesura_resources
from cesura import AbstractAnalysis, CesuraError, Document, TimeSegment
from cesura.cli import main
from cesura.music import ScoreBuilder
from cesura.testing import check_analysis
from tests.plugins import CHORD_SIZE, REMOVABLE

SONG = str(cesura_resources.path("examples", "song.musicxml"))


class Whole(AbstractAnalysis):
    def compute_segments(self, music):
        return [TimeSegment(0, music.end)]


class American(Whole):
    def analyze_one_segment(self, segment, music):
        return 1


class Clashing(Whole):
    def split_up(self):
        self.segments = []


class Hiding(Whole):
    def show(self):
        return "mine"


class Garish(Whole):
    def color_of(self, segment):
        return "#12345"


class Unsavable(Whole):
    def compute_segments(self, music):
        self.memory = threading.Lock()
        return super().compute_segments(music)


class Needy(Whole):
    needs = "harmony"


@pytest.mark.parametrize(
    ("kind", "warning"),
    [
        (American, "Did you mean `analyse_one_segment`"),
        (Clashing, "clashes with the base class's `segments`"),
        (Hiding, "`show` hides"),
        (Garish, "'#12345' is not a colour"),
        (Unsavable, "saved without its memory"),
        (Needy, r'write `needs = \("harmony",\)`'),
    ],
)
def test_the_check_warns(kind, warning):
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        check_analysis(kind, [SONG])
    assert any(re.search(warning, str(each.message)) for each in given)


def test_loading_warns_and_still_offers_the_plugin(plugin_folder, capsys):
    (plugin_folder / "sizes.py").write_text(CHORD_SIZE.replace("analyse_one", "analyze_one"))
    assert main(["list"]) == 0
    listed = capsys.readouterr()
    assert "chord-size\tok" in listed.out
    assert "sizes.py: ChordSize: Cesura never uses `analyze_one_segment`" in listed.err


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("len({note", "len({1 / 0 + note", 14),
        ("ChordsSegment([i]) for", "i for", 10),
        ('name = "removable"', "name = unknown", 7),
    ],
)
def test_an_exception_names_the_plugins_file_and_line(plugin_folder, capsys, old, new, line):
    (plugin_folder / "removable.py").write_text(REMOVABLE.replace(old, new))
    assert main(["analyse", SONG, "-a", "removable"]) == 1
    assert f"removable.py, line {line}" in capsys.readouterr().err


class OwnClassAttributes(Whole):
    role, needs, relations, input, relate = 3, ("a pencil",), "none", "text", None
    excluded_parts = lane_color = is_as_computed = inputs_changed = pick_input = "mine"


class OwnInstanceAttributes(Whole):
    def __init__(self):
        self.role, self.needs, self.relations, self.input = "bass", ["harmony"], {}, 5
        self.excluded_parts = self.lane_color = self.is_as_computed = self.use_input = None


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [OwnClassAttributes, OwnInstanceAttributes])
def test_a_released_plugin_may_use_the_newer_names_for_itself(kind, tmp_path):
    check_analysis(kind, [SONG])
    document = cesura.open(SONG)
    (analysis,) = document.run([kind.name])
    assert document.analyses == (analysis,)
    assert analysis.relations in ("none", {})
    for name in ("a.tsv", "a.musicxml", "a.mei", "a.dez", "a.jams", "a.cesura"):
        assert document.export(tmp_path / name)


def test_parts_are_taken_by_name_and_by_index():
    builder = ScoreBuilder("4/4")
    builder.part("Flute").add("C5 D5 E5 F5")
    builder.part("Viola").add("C4 D4 E4 F4")
    phrases = Document(builder.build()).attach("phrases", part="viola")
    assert phrases.parameters.part == 1
    phrases.configure(part="0")
    assert phrases.parameters.part == 0
    phrases.leave_out(["Viola"])
    assert phrases.excluded_parts == {1}
    with pytest.raises(CesuraError, match="Flute"):
        phrases.configure(part="Tuba")


def test_a_lane_style_of_its_own_is_no_mistake():
    class Overhead(Whole):
        lane_style = cesura.LaneStyle(place="above")

    document = cesura.open(SONG)
    document.attach(Overhead)
    assert not document.notices
