"""`cesura quantize`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, Final

import cesura
from cesura import CesuraError, Document, Performance
from cesura.cli.arguments import add_settings, print_notices
from cesura.cli.printing import add_print_options, print_options, report_pages
from cesura.document.running import with_role
from cesura.files.disk import write_atomically
from cesura.formats.opening import read_music
from cesura.formats.registry import format_for
from cesura.tables import format_table, write_table

_ANALYSIS = "quantization"
_TABLES: Final = ("tsv", "csv", "json")
_COLUMNS = ("onset_s", "midi", "onset", "duration")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a MIDI file, or a project of one")
    parser.add_argument(
        "--markers",
        type=Path,
        metavar="FILE",
        help="a column of times, or a table with time and any of meter, bars, tempo, pickup",
    )
    add_settings(parser, "a parameter of the analysis, such as meter=6/8 or forbidden=5,7")
    parser.add_argument("-o", "--out", type=Path, help="its extension picks the format")
    parser.add_argument(
        "--movement", type=int, default=1, metavar="N", help="which sequence of a type 2 file"
    )
    add_print_options(parser)


def run(arguments: Namespace) -> int:
    out, options = arguments.out, print_options(arguments, arguments.out)
    format = format_for(out) if out else None
    document = cesura.open(arguments.file, arguments.movement, midi_as="performance")
    analysis = _quantized(document, arguments)
    print_notices(document)

    if format is None:
        write_table(analysis.note_rows(), sys.stdout, "tsv", _COLUMNS)
    elif table := next((name for name in _TABLES if name == format.name), None):
        write_atomically(out, format_table(analysis.note_rows(), table, _COLUMNS).encode())
    elif format.kind in ("music", "picture"):
        if (score := analysis.to_score()) is None:
            raise CesuraError("there are no notes to make a score of")
        report_pages(Document(score).export(out, **options))
    else:
        document.export(out, [analysis])
    print_notices(document)
    return 0


def _quantized(document: Document, arguments: Namespace) -> Any:
    """The project's own quantization, if it has one, or else a new one."""
    if not isinstance(document.music, Performance):
        raise CesuraError("this is a score already; only a MIDI performance can be quantized")
    settings = dict(arguments.settings)
    saved: list[Any] = with_role(document, _ANALYSIS)
    analysis = saved[-1] if saved else document.attach(_ANALYSIS)
    analysis.configure(**settings)
    if arguments.markers:
        document.notices += analysis.import_markers(arguments.markers)
    elif not analysis.segments:
        stated = saved or settings.keys() & {"meter", "tempo"}
        analysis.set_markers([] if stated else _own_bars(document))
    return analysis


def _own_bars(document: Document) -> list[dict[str, Any]]:
    """A marker on each barline of a file that lies on its own grid."""
    source = document.source
    if document.path and source.data:  # A project keeps the notes alone, beside the file.
        source = read_music(source.data, source.name, source.movement, midi_as="performance")
    if (score := source.own_bars) is None:
        return []
    full = [bar for bar in score.measures if not bar.padding]
    markers = [
        {
            "time": score.seconds(bar.onset),
            "meter": str(bar.time_signature),
            "bars": bar.duration / bar.time_signature.bar_duration,
        }
        for bar in full
    ]
    return [*markers, {"time": score.seconds(score.end)}]
