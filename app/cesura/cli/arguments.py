"""Arguments that several commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

import cesura
from cesura.files.disk import write_atomically


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a score, MIDI file or project")
    add_reading_options(parser)


def add_reading_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--movement", type=int, default=1, metavar="N", help="which tune or movement, from 1"
    )
    parser.add_argument(
        "--midi-as",
        choices=("auto", "score", "performance"),
        default="auto",
        help="whether a MIDI file is read on its grid or as it was played",
    )


def add_settings(parser: ArgumentParser, help: str) -> None:
    """`--set KEY=VALUE`, collected as pairs in `settings`."""
    parser.add_argument(
        "--set",
        dest="settings",
        type=_setting,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help=help,
    )


def open_file(arguments: Namespace) -> cesura.Document:
    document = cesura.open(arguments.file, arguments.movement, arguments.midi_as)
    print_notices(document)
    return document


def write_out(text: str, out: Path | None) -> None:
    """To the file of `-o`, or else to standard output."""
    if out:
        write_atomically(out, text.encode())
    else:
        sys.stdout.write(text)


def print_notices(document: cesura.Document) -> None:
    """Say on standard error what has not been said yet about the files read and written."""
    while document.notices:
        print(f"{document.name}: {document.notices.pop(0)}", file=sys.stderr)


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip(), value
