"""Writing a result, and the flags that say how, each for some formats only."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from os import PathLike
from pathlib import Path
from typing import Any

from cesura.cli.arguments import print_notices
from cesura.cli.printing import add_print_options, print_options, report_pages
from cesura.document.document import Analyses, Document
from cesura.document.timing import REPEATS_OPTION, SOUNDING
from cesura.formats.format import WriterOption
from cesura.formats.registry import BY_NAME, WRITABLE, format_for

_NUMERALS = WriterOption(
    "numerals",
    "Numerals",
    {"text": "Text", "elements": "Harmony elements"},
    "in MusicXML, write Roman numerals as text (the default) or as <numeral> elements, "
    "which music21 cannot open",
)
_OPTION_FORMATS = [
    *((option, format) for format in WRITABLE for option in format.writer_options),
    *((_NUMERALS, BY_NAME[name]) for name in ("musicxml", "mxl")),
    *((REPEATS_OPTION, BY_NAME[name]) for name in SOUNDING),
]
_OPTIONS = {option.name: option for option, _ in _OPTION_FORMATS}


def add_export_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("scores and sound")
    for name, option in _OPTIONS.items():
        choices = tuple(option.choices)
        group.add_argument(f"--{name}", choices=choices, default=SUPPRESS, help=option.help)
    add_print_options(parser)


def export_options(arguments: Namespace, out: str | PathLike[str] | None) -> dict[str, Any]:
    """Those that were given, as keywords for `Document.export`. `out` may be a bare extension."""
    given = {name: value for name, value in vars(arguments).items() if name in _OPTIONS}
    for name in given:
        formats = [format for option, format in _OPTION_FORMATS if option.name == name]
        if out is None or format_for(out) not in formats:
            extensions = " and ".join(format.extensions[0] for format in formats)
            arguments.parser.error(f"--{name} is for {extensions} only")
    return given | print_options(arguments, out)


def write_result(
    document: Document, analyses: Analyses, out: Path | None, options: dict[str, Any]
) -> None:
    """To the file of `-o`, or else as a table to standard output."""
    if out:
        report_pages(document.export(out, analyses, **options))
    else:
        sys.stdout.write(document.render(BY_NAME["tsv"], analyses)[0].decode("utf-8-sig"))
    print_notices(document)
