"""`cesura notes`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cesura.cli.arguments import add_file, open_file, table_format, write_out
from cesura.music import Music, Note, Score
from cesura.tables import format_table

_COLUMNS = ("id", "onset", "duration", "midi", "name", "part", "staff", "voice", "measure", "beat")


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--out", type=Path, help="a .tsv, .csv or .json file")


def run(arguments: Namespace) -> int:
    format = table_format(arguments, "the notes")
    music = open_file(arguments).music
    text = format_table((_row(note, music) for note in music.notes), format, _COLUMNS)
    write_out(text, arguments.out)
    return 0


def _row(note: Note, music: Music) -> dict[str, object]:
    row = {
        "id": note.id,
        "onset": note.onset,
        "duration": note.duration,
        "midi": note.pitch.midi,
        "name": str(note.pitch),
        "part": note.part + 1,
        "staff": note.staff,
        "voice": note.voice,
    }
    if isinstance(music, Score):
        return row | {
            "measure": music.measure_at(note.onset).label,
            "beat": music.beat_at(note.onset),
        }
    return row | {"velocity": note.velocity}
