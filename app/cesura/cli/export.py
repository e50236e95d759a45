"""`cesura export`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cesura.cli.arguments import add_file, open_file, print_notices
from cesura.cli.printing import report_pages
from cesura.cli.recordings import along, recording_for
from cesura.cli.writing import add_export_options, export_options
from cesura.document.timing import is_timed
from cesura.formats.registry import BY_NAME


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--out", type=Path, help="its extension picks the format")
    parser.add_argument(
        "--import",
        dest="imports",
        type=Path,
        action="append",
        default=[],
        metavar="ANNOTATIONS",
        help="add the labels of an annotation file, or of a score such as FILE itself",
    )
    parser.add_argument(
        "-a",
        "--analysis",
        dest="analyses",
        action="append",
        metavar="NAME",
        help="write only this analysis, by title, name or role",
    )
    parser.add_argument(
        "--recording",
        metavar="RECORDING",
        help="read and write JAMS and timed labels in the time of this recording: "
        "a file, or the name of one in the project",
    )
    add_export_options(parser)


def run(arguments: Namespace) -> int:
    options = export_options(arguments, arguments.out)
    document = open_file(arguments)
    recording = recording_for(document, arguments.recording) if arguments.recording else None
    options |= along(recording, arguments.out)
    for path in arguments.imports:
        document.import_annotations(path, recording if recording and is_timed(path) else None)
    print_notices(document)
    if arguments.out:
        report_pages(document.export(arguments.out, arguments.analyses, **options))
    else:
        sys.stdout.write(document.render(BY_NAME["tsv"], arguments.analyses)[0].decode("utf-8-sig"))
    print_notices(document)
    return 0
