"""`cesura align`"""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cesura.cli.arguments import add_file, open_file, table_format, write_out
from cesura.cli.recordings import recording_for
from cesura.tables import format_table

_COLUMNS = ("time", "onset", "measure", "beat")


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "recording", type=Path, metavar="RECORDING", help="WAV, FLAC, MP3, Ogg, or played MIDI"
    )
    parser.add_argument("-o", "--out", type=Path, help="a .tsv, .csv, .json or .cesura file")
    parser.add_argument(
        "--beats", type=Path, metavar="TAPS", help="time it by beats from Sonic Visualiser instead"
    )


def run(arguments: Namespace) -> int:
    format = table_format(arguments, "the alignment", "cesura")
    # Our small matrices gain nothing from the threads that numpy would start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from cesura.document.aligning import align, score_of

    document = open_file(arguments)
    score = score_of(document.music)
    if format == "cesura" or arguments.beats:
        alignment = recording_for(document, arguments.recording, arguments.beats).alignment
    else:
        alignment = align(score, arguments.recording)
    if format == "cesura":
        document.save(arguments.out)
        return 0
    text = format_table(alignment.rows(score), format, _COLUMNS)
    write_out(text, arguments.out)
    return 0
