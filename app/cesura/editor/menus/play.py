"""The Play menu."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from cesura import Document, MarkerSegment, MenuItem, Score, TakesTaps, Time
from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import commands
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR
from cesura.editor.player import BUILT_IN
from cesura.editor.recording_commands import takes_recordings
from cesura.editor.view.drags import offered
from cesura.sound import Recording
from cesura.sound.beats import beats_in
from cesura.sound.unfolding import REPEATS


def items(editor: Editor) -> list[MenuItem]:
    player, item = editor.player, partial(on_page, editor)
    speeds = [
        MenuItem(f"{speed:.0%}", partial(player.set_speed, speed), checked=player.speed == speed)
        for speed in (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2)
    ]
    repeats = [
        MenuItem(title, partial(player.set_repeats, name), checked=player.repeats == name)
        for name, title in REPEATS.items()
    ]
    tapping = [item("Marker on this beat", partial(_mark_beat, editor), "m")]
    if editor.page and isinstance(editor.page.document.front, TakesTaps):
        tapping = [
            MenuItem("Tap a downbeat", partial(player.tap, is_downbeat=True), "m"),
            MenuItem("Tap a beat", partial(player.tap, is_downbeat=False), "t"),
        ]
    tapping = commands("Play", tapping)
    if not player.is_playing:  # Their keys are the Segment menu's meanwhile.
        tapping = [replace(each, key="", enabled=False) for each in tapping]
    return [
        item("Stop" if player.is_playing else "Play", player.toggle, "Space"),
        item("Hear the segment's analysis", player.audition, "h"),
        MenuItem("Loop", player.toggle_loop, "l", checked=player.loop),
        *tapping,
        MenuItem("Skip to the next time through", player.next_turn, "Y", player.is_playing),
        SEPARATOR,
        MenuItem("Slower", partial(player.change_speed, -0.25), "<"),
        MenuItem("Faster", partial(player.change_speed, 0.25), ">"),
        MenuItem("Speed", children=speeds),
        MenuItem("Repeats", children=repeats),
        item("Output…", player.choose_output),
        SEPARATOR,
        *_recording_items(editor),
    ]


def _recording_items(editor: Editor) -> list[MenuItem]:
    page, player, files = editor.page, editor.player, editor.files.recordings
    adding = [
        on_page(editor, "Add a recording…", files.choose, "Ctrl+Shift+O"),
        on_page(editor, "Add a recording with tapped beats…", files.choose_with_beats),
    ]
    adding = [replace(each, enabled=takes_recordings(page)) for each in adding]
    [switch] = commands(
        "Play", [on_page(editor, "Switch to the next recording", player.next_source, "w")]
    )
    if not (page and page.document.recordings):
        return [*adding, replace(switch, key="", enabled=False)]
    recordings, now = page.document.recordings, player.source(page.document)
    sources = [
        MenuItem(
            each.name if each else BUILT_IN,
            partial(player.choose_source, page, each),
            checked=each is now,
        )
        for each in (None, *recordings)
    ]

    def managing(recording: Recording) -> list[MenuItem]:
        return [
            MenuItem("Rename…", partial(files.rename, page, recording)),
            MenuItem("Locate its file…", partial(files.locate, page, recording)),
            MenuItem("Use tapped beats…", partial(files.use_beats, page, recording)),
            MenuItem("Remove", partial(files.remove, page, recording)),
        ]

    return [
        *adding,
        MenuItem("Play from", children=sources),
        switch,
        MenuItem(
            "Recordings", children=[MenuItem(r.name, children=managing(r)) for r in recordings]
        ),
    ]


def _mark_beat(editor: Editor, page: DocumentPage) -> None:
    if (time := editor.player.playhead) is not None:
        document = page.document
        page.session.perform("Add marker", partial(_add_marker, document, time), document.front)


def _add_marker(document: Document, time: Time) -> None:
    """In the front analysis if that is one to put markers in, or else in a segmentation."""
    music, analysis = document.music, document.front
    if isinstance(music, Score):
        bar = music.measure_at(time)
        beats = [beat for beat in (*beats_in(bar), bar.end) if beat < music.end] or [bar.onset]
        time = min(beats, key=lambda beat: abs(beat - time))
    else:
        time = music.snap(time)
    if not (analysis and offered(analysis, MarkerSegment)):
        plain = (each for each in reversed(document.analyses) if each.name == "segmentation")
        analysis = document.front = next(plain, None) or document.attach("segmentation")
    analysis.visible = True
    analysis.add((offered(analysis, MarkerSegment) or MarkerSegment)(start=time))
    analysis.tell(f"Marker at {music.describe(time)}.")
