"""`cesura export`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cesura.cli.arguments import add_file, open_file, print_notices
from cesura.cli.recordings import recording_for, timing_option
from cesura.cli.writing import add_export_options, export_options, write_result
from cesura.document.timing import is_timed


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
    options |= timing_option(recording, arguments.out)
    for path in arguments.imports:
        document.import_annotations(path, recording if recording and is_timed(path) else None)
    print_notices(document)
    write_result(document, arguments.analyses, arguments.out, options)
    return 0
