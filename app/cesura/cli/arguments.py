"""Arguments that several commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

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


def table_format(arguments: Namespace, what: str, *others: str) -> Any:
    """The extension of `-o` without its dot, which must be a table's or one of the `others`."""
    allowed = ("tsv", "csv", "json", *others)
    suffix = arguments.out.suffix.lower()[1:] if arguments.out else "tsv"
    if suffix not in allowed:
        listed = f".{', .'.join(allowed[:-1])} or .{allowed[-1]}"
        arguments.parser.error(f"{what} can be written as {listed}")
    return suffix


def print_notices(document: cesura.Document) -> None:
    """Say on standard error what has not been said yet about the files read and written."""
    while document.notices:
        print(f"{document.name}: {document.notices.pop(0)}", file=sys.stderr)


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    return key.strip(), value
