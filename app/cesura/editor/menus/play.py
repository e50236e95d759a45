"""The Play menu."""

from __future__ import annotations

from functools import partial

from cesura import (
    MenuItem,
)
from cesura.editor.menus.editor import Editor, on_page
from cesura.editor.menus.items import SEPARATOR


def items(editor: Editor) -> list[MenuItem]:
    player, item = editor.player, partial(on_page, editor)
    speeds = [
        MenuItem(f"{speed:.0%}", partial(player.set_speed, speed), checked=player.speed == speed)
        for speed in (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2)
    ]
    return [
        item("Stop" if player.is_playing else "Play", player.toggle, "Space"),
        item("Hear the segment's analysis", player.audition, "h"),
        MenuItem("Loop", player.toggle_loop, "l", checked=player.loop),
        SEPARATOR,
        MenuItem("Slower", partial(player.change_speed, -0.25), "<"),
        MenuItem("Faster", partial(player.change_speed, 0.25), ">"),
        MenuItem("Speed", children=speeds),
        item("Output…", player.choose_output),
    ]
