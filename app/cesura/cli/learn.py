"""`cesura learn`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from cesura.framework.registry import find_analysis


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FOLDER",
        help="projects, and scores that have labels in them or in a file of the same name",
    )
    parser.add_argument(
        "--no-noncommercial",
        dest="noncommercial",
        action="store_false",
        help="learn for analyses that leave out the non-commercial weights",
    )


def run(arguments: Namespace) -> int:
    harmony: Any = find_analysis("harmony")
    learned = harmony.learn_from(*arguments.files, noncommercial=arguments.noncommercial)
    for sentence in learned.passed_over:
        print(f"passed over {sentence}", file=sys.stderr)
    print(f'{learned} To use it, choose "Use my profile" or add --set profile=on.')
    return 0
