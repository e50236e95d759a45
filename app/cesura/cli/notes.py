"""`cesura notes`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cesura.cli.arguments import add_file, open_file, write_out
from cesura.music import Music, Note, Score
from cesura.tables import format_table

_COLUMNS = ("id", "onset", "duration", "midi", "name", "part", "staff", "voice", "measure", "beat")


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--out", type=Path, help="a .tsv, .csv or .json file")


def run(arguments: Namespace) -> int:
    suffix = arguments.out.suffix.lower()[1:] if arguments.out else "tsv"
    if suffix not in ("tsv", "csv", "json"):
        arguments.parser.error("the notes can be written as .tsv, .csv or .json")
    music = open_file(arguments).music
    text = format_table((_row(note, music) for note in music.notes), suffix, _COLUMNS)  # type: ignore[arg-type]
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
