"""`cesura analyse`"""

import gc
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from cesura.cli.arguments import add_reading_options, add_settings, open_file
from cesura.cli.recordings import recording_for, timing_option
from cesura.cli.writing import add_export_options, export_options, write_result
from cesura.errors import FileError
from cesura.formats.registry import BY_NAME, format_for

_FULL = ("harmony", "cadences", "form")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="scores, MIDI files, projects, folders")
    add(
        "-a",
        "--analysis",
        dest="analyses",
        action="append",
        default=[],
        metavar="NAME",
        help="an analysis that `cesura list` shows; may be repeated",
    )
    add("--full", action="store_true", help=f"the same as -a {' -a '.join(_FULL)}")
    add_settings(parser, "a parameter, or NAME.KEY=VALUE for one analysis alone")
    add("-o", "--out", type=Path, help="its extension picks the format")
    add(
        "--recording",
        dest="recordings",
        action="append",
        default=[],
        metavar="RECORDING",
        help="align this file first; JAMS and timed labels follow the first one given",
    )
    add_reading_options(parser)
    add = parser.add_argument_group("many scores").add_argument
    add("--out-dir", type=Path, metavar="DIR", help="write one result for each score here")
    add("--format", type=_extension, metavar="EXT", help="the extension of the results (tsv)")
    add("-j", "--jobs", type=_count, metavar="N", help="processes at work (one for each core)")
    add("--resume", action="store_true", help="keep results that are newer than their score")
    add_export_options(parser)


def run(arguments: Namespace) -> int:
    if arguments.full:
        arguments.analyses = [*_FULL, *(name for name in arguments.analyses if name not in _FULL)]
    if not arguments.analyses:
        arguments.parser.error("give -a/--analysis NAME, or --full")
    if arguments.out_dir:
        if arguments.out:
            arguments.parser.error("give -o or --out-dir, not both")
        if arguments.recordings:
            arguments.parser.error("--recording goes with one score, not with --out-dir")
        return _many(arguments)
    if len(arguments.files) > 1 or arguments.files[0].is_dir():
        arguments.parser.error("several files or a folder need --out-dir")
    if arguments.format or arguments.resume:
        arguments.parser.error("--format and --resume go with --out-dir")
    arguments.file = arguments.files[0]
    # A score is many small objects that all stay: collecting them so often only costs time.
    gc.set_threshold(100_000)
    # Nor do our small matrices gain from the threads that numpy would start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return _one(arguments)


def _one(arguments: Namespace) -> int:
    if arguments.out:
        format_for(arguments.out)
    options = export_options(arguments, arguments.out)
    document = open_file(arguments)
    recordings = [recording_for(document, each) for each in arguments.recordings]
    options |= timing_option(next(iter(recordings), None), arguments.out)
    analyses = document.run(arguments.analyses, dict(arguments.settings))
    write_result(document, analyses, arguments.out, options)
    return 0


def _many(arguments: Namespace) -> int:
    from cesura.corpus import analyse_corpus

    extension = arguments.format or ".tsv"
    try:
        outcomes = analyse_corpus(
            arguments.files,
            arguments.analyses,
            arguments.out_dir,
            extension,
            settings=dict(arguments.settings),
            jobs=arguments.jobs or _cores(),
            resume=arguments.resume,
            progress=True,
            open_options={"movement": arguments.movement, "midi_as": arguments.midi_as},
            export_options=export_options(arguments, extension),
        )
    except KeyboardInterrupt:
        print("Interrupted. The same command with --resume goes on from here.", file=sys.stderr)
        raise
    failed = sum(bool(outcome.error) for outcome in outcomes)
    kept = sum(outcome.skipped for outcome in outcomes)
    summary = f"{len(outcomes) - failed - kept} written to {arguments.out_dir}"
    summary += f", {kept} there already" * bool(kept) + f", {failed} failed" * bool(failed)
    print(summary)
    return 1 if failed else 0


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _extension(text: str) -> str:
    extension = "." + text.lstrip(".")
    if text in BY_NAME:
        extension = BY_NAME[text].extensions[0]
    try:
        format_for(extension)
    except FileError as error:
        raise ArgumentTypeError(str(error)) from None
    return extension


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a number from 1 up")
    return int(text)
