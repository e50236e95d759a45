import json
import shutil
import zipfile
from unittest.mock import Mock

import mido
import miniaudio
import pytest

import cesura
from cesura import CesuraError, FileError, MarkerSegment, TimeSegment
from cesura.cli import main
from cesura.sound import beats_of
from tests.sound.studio import studio, times_in


@pytest.fixture
def files(tmp_path):
    return studio(tmp_path)


@pytest.fixture
def document(files):
    document = cesura.open(files.score)
    document.recordings.add(files.long)
    return document


def spans(analysis):
    return [(row["start"], row["end"], row["label"]) for row in analysis.rows()]


def test_each_change_is_a_step_of_undo(document, files):
    recordings = document.recordings
    assert recordings["long"].alignment.times_of(4) == pytest.approx(
        times_in(files.truth, 4), abs=0.05
    )
    recordings.add(files.short, "long")
    recordings.rename(0, "Haskil, 1956")
    recordings.remove("long 2")
    seen = [recordings.names]
    while document.undo():
        seen.append(recordings.names)
    assert seen == [["Haskil 1956"], ["Haskil 1956", "long 2"], ["long", "long 2"], ["long"], []]
    assert not document.modified


def test_what_cannot_be_done_is_refused_by_name(document, files):
    with pytest.raises(FileError, match=r"long\.wav.*already"):
        document.recordings.add(files.long)
    with pytest.raises(FileError, match=r"gone\.mp3.*no such file"):
        document.recordings.add("gone.mp3")
    with pytest.raises(CesuraError, match="no recording 'x'; there is long"):
        document.recordings.remove("x")
    with pytest.raises(CesuraError, match="outside the recording"):
        document.recordings.move_barline(0, 4, 999)


def test_the_waveform_and_the_loudness_are_those_of_the_file(document):
    recording = document.recordings[0]
    assert recording.waveform(0, 0.9, 3) == [0, 0, 0]
    assert recording.peak(1, 1.1) > 0.2 and recording.peak(0, recording.seconds) == 1
    assert recording.loudness(0, 0.9) == pytest.approx(-100)
    assert -45 < recording.loudness(1, 9) < -10


@pytest.mark.parametrize("has_file", [True, False])
@pytest.mark.parametrize("index, onset", [(0, 0), (0, 8), (1, 8), (1, 0), (1, 20), (2, 52)])
def test_a_moved_barline_is_where_it_was_put_and_the_kept_ones_stay(
    document, files, has_file, index, onset
):
    old = document.recordings[0].alignment
    if not has_file:
        files.long.unlink()
    time = old.passes[index].time_of(onset) - 0.2
    new = document.recordings.move_barline(0, onset, time, index, keep=[4, 12]).alignment
    assert new.passes[index].time_of(onset) == pytest.approx(time, abs=0.003)
    for kept in (4, 12):
        assert new.times_of(kept) == pytest.approx(old.times_of(kept), abs=0.003)
    times = [time for each in new.passes for time in each.times]
    assert times == sorted(times)


def test_a_barline_cannot_pass_one_that_was_set(document):
    first, second = (document.recordings[0].alignment.times_of(at)[0] for at in (8, 12))
    document.recordings.move_barline(0, 8, first)
    with pytest.raises(CesuraError, match="past one that you have set"):
        document.recordings.move_barline(0, 12, first - 0.1)
    assert document.recordings[0].alignment.times_of(12)[0] == pytest.approx(second, abs=0.05)


def test_a_project_finds_its_audio_after_save_as_and_after_a_move(document, files, tmp_path):
    document.recordings.move_barline(0, 8, times_in(files.truth, 8)[0] + 0.1)
    document.save(tmp_path / "a.cesura")
    (tmp_path / "work").mkdir()
    document.save(tmp_path / "work" / "b.cesura")
    with zipfile.ZipFile(document.path) as project:
        assert json.loads(project.read("project.json"))["recordings"][0]["path"] == "../long.wav"
    moved = shutil.move(shutil.copytree(tmp_path, f"{tmp_path}-copy"), f"{tmp_path}-moved")
    reopened = cesura.open(f"{moved}/work/b.cesura")
    (old,), (new,) = document.recordings, reopened.recordings
    assert (str(new.path.parent), new.trouble, reopened.notices) == (moved, "", [])
    assert (new.alignment, new.envelope) == (old.alignment, old.envelope)
    assert not reopened.modified


@pytest.mark.parametrize("trouble", ["there is no such file", "the file has changed"])
def test_without_its_audio_all_else_works(document, files, tmp_path, trouble):
    rows = document.run(["performance"])[0].rows()
    document.save(tmp_path / "a.cesura")
    elsewhere = files.long.rename(tmp_path / "elsewhere.wav")
    if "changed" in trouble:
        files.long.write_bytes(b"other")
    reopened = cesura.open(tmp_path / "a.cesura")
    assert trouble in reopened.notices[0]
    reopened.analysis("performance").run()
    assert reopened.analysis("performance").rows() == rows
    with pytest.raises(FileError, match="not the file that long was aligned in"):
        reopened.recordings.locate("long", files.short)
    assert reopened.recordings.locate("long", elsewhere).trouble == ""


@pytest.mark.parametrize("name", ["form.lab", "form.jams", "form.labels.txt"])
def test_segments_go_out_and_come_back_in_a_recordings_time(document, files, tmp_path, name):
    form = document.attach("segmentation")
    for start, end, label in [(0, 28, "first strain"), (28, 52, "second strain")]:
        form.add(TimeSegment(start, end, label=label))
    document.export(tmp_path / name, recording="long")
    if "lab" in name:
        lines = [line.split("\t") for line in (tmp_path / name).read_text().splitlines()]
        assert [line[2] for line in lines] == ["first strain", "first strain", "second strain"]
        starts = times_in(files.truth, 0) + times_in(files.truth, 28)
        assert [float(line[0]) for line in lines] == pytest.approx(starts, abs=0.05)
    (back,) = document.import_annotations(tmp_path / name, "long")
    assert spans(back) == spans(form)


@pytest.mark.parametrize("name", ["chords.lab", "chords.jams"])
def test_chords_come_back_once_though_they_are_played_twice(document, tmp_path, name):
    (harmony,) = document.run(["harmony"])
    document.export(tmp_path / name, recording=0)
    (back,) = document.import_annotations(tmp_path / name, 0)
    for beat in beats_of(document.music):
        chords = [each.row(each.segment_at_time(beat))["chord"] for each in (harmony, back)]
        assert chords[0] == chords[1]
    assert not [notice for notice in document.notices if "Left out, as another" in notice]


def test_labels_set_by_ear_snap_and_what_does_not_fit_is_named(document, files, tmp_path):
    (one, again), (two, later) = times_in(files.truth, 4), times_in(files.truth, 8)
    lines = [(0.1, 0.5, "C:min"), (one + 0.04, two - 0.05, "G:maj"), (again, later, "E:min")]
    (tmp_path / "ear.lab").write_text("".join(f"{a:.3f} {b:.3f} {c}\n" for a, b, c in lines))
    (harmony,) = document.import_annotations(tmp_path / "ear.lab", "long")
    assert [(row["start"], row["end"], row["chord"]) for row in harmony.rows()] == [(4, 8, "G:maj")]
    assert "C:min" in " ".join(document.notices) and "E:min" in " ".join(document.notices)


def test_an_instant_is_written_each_time_and_an_unplayed_label_is_named(document, files, tmp_path):
    document.recordings.add(files.short)
    marks = document.attach("segmentation")
    marks.add(MarkerSegment(8, instant=True, label="here"))
    marks.add(TimeSegment(20, 24, label="first ending"))
    document.export(tmp_path / "long.lab", recording="long")
    document.export(tmp_path / "short.lab", recording="short")
    assert (tmp_path / "long.lab").read_text().count("here") == 2
    assert "Left out, not being played: first ending." in document.notices


def test_the_lanes_of_a_recording_do_not_displace_the_analysts_labels(document, tmp_path):
    lane, performance = document.run(["alignment", "performance"], {"by": "bar"})
    document.attach("segmentation").add(TimeSegment(28, 52, label="B"))
    document.export(tmp_path / "all.lab", recording=0)
    assert (tmp_path / "all.lab").read_text().split()[2:] == ["B"]
    for alone in (lane, performance):
        document.export(tmp_path / "bars.lab", [alone], recording=0)
        assert len((tmp_path / "bars.lab").read_text().splitlines()) == 18


@pytest.mark.parametrize("step, bars", [(1, 18), (4, 18), (1, 12)])
def test_tapped_beats_or_barlines_are_the_alignment(files, tmp_path, step, bars):
    taps = "".join(f'{1 + n / 3:.6f},"New Point"\n' for n in range(0, 4 * bars, step))
    (tmp_path / "taps.csv").write_text(taps)
    recordings = cesura.open(files.score).recordings
    alignment = recordings.add(files.long, beats=tmp_path / "taps.csv").alignment
    expected = [1 + 4 / 3, 1 + 28 / 3] if bars == 18 else [1 + 4 / 3]
    assert alignment.times_of(4) == pytest.approx(expected, abs=1e-4)
    moved = recordings.move_barline(0, 4, 2.4).alignment
    assert moved.times_of(4)[0] == 2.4 and moved.times_of(8) == alignment.times_of(8)


def test_taps_of_a_part_need_their_bars_and_beats(document, tmp_path):
    points = [("5.4", 4), ("6.1", 5), ("6.4", 8), ("1.1", 9), ("1.2", 10)]
    (tmp_path / "bare.txt").write_text("".join(f"{time}\n" for _, time in points))
    with pytest.raises(FileError, match="5 taps, but the score has 72 beats with its repeats"):
        document.recordings.use_beats(0, tmp_path / "bare.txt")
    layer = "".join(f'<point frame="{time * 100}" label="{label}"/>' for label, time in points)
    (tmp_path / "a.svl").write_text(
        f'<?xml version="1.0"?><sv><model sampleRate="100"/>{layer}</sv>'
    )
    alignment = document.recordings.use_beats(0, tmp_path / "a.svl").alignment
    assert [alignment.onset_at(time) for time in (5, 6, 9.5)] == [20, 21, 0.5]


@pytest.mark.parametrize("repeats, bars", [("written", 13), ("take", 18), ("skip", 12)])
def test_midi_and_wav_take_or_skip_repeats(files, tmp_path, repeats, bars):
    for name in ("out.mid", "out.wav"):
        out = str(tmp_path / name)
        assert main(["export", str(files.score), "--repeats", repeats, "-o", out]) == 0
    midi = mido.MidiFile(tmp_path / "out.mid")
    assert midi.length == pytest.approx(2 * bars)
    assert sum(message.type == "note_on" for message in midi) == 5 * bars
    assert (tmp_path / "out.wav").stat().st_size / 176_400 == pytest.approx(2 * bars + 1.5, abs=1)


def test_the_command_line_aligns_measures_and_exports(files, tmp_path, capsys):
    project, labels = str(tmp_path / "p.cesura"), tmp_path / "bars.lab"
    assert main(["align", str(files.score), str(files.long), "-o", project]) == 0
    more = ["--recording", str(files.short), "--set", "by=bar"]
    assert main(["analyse", project, "-a", "performance", *more]) == 0
    header, *lines = capsys.readouterr().out.splitlines()
    assert {"recording", "turn", "tempo", "loudness"} <= set(header.split("\t"))
    assert len(lines) == 18 + 12
    assert (
        main(["analyse", project, "-a", "harmony", "--recording", "long", "-o", str(labels)]) == 0
    )
    assert float(labels.read_text().split()[0]) == pytest.approx(1, abs=0.05)
    assert main(["export", project, "--recording", "long", "--import", str(labels)]) == 0
    assert main(["analyse", str(files.score), "-a", "performance"]) == 1
    assert "needs a recording" in capsys.readouterr().err


def test_adding_a_recording_decodes_it_once(files, monkeypatch):
    opened = Mock(wraps=miniaudio.stream_any)
    monkeypatch.setattr(miniaudio, "stream_any", opened)
    cesura.open(files.score).recordings.add(files.long)
    assert opened.call_count == 1
