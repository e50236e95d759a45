"""`cesura compare`"""

import sys
from argparse import ArgumentParser, Namespace
from operator import attrgetter
from pathlib import Path

from cesura import AbstractAnalysis, Document, FileError, installed_analyses
from cesura.cli.arguments import add_file, open_file, print_notices
from cesura.cli.printing import add_print_options, print_options, report_pages
from cesura.framework.inputs import role_of
from cesura.tables import write_table


def configure(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "sides",
        nargs="*",
        metavar="ANALYSIS",
        help="two of: an annotation file, the title of an analysis in the project, or the name "
        "of one to run; a single file is compared with the project's analysis, or else a new one",
    )
    parser.add_argument(
        "--level",
        default="numeral",
        choices=("root", "chord", "inversion", "key", "numeral"),
        help="what has to differ between two harmonies to be listed (numeral)",
    )
    parser.add_argument(
        "--differences", action="store_true", help="print the disagreements, not the figures"
    )
    parser.add_argument("-o", "--out", type=Path, help="also write them, in any format")
    add_print_options(parser)


def run(arguments: Namespace) -> int:
    if len(arguments.sides) > 2:
        arguments.parser.error("give at most two analyses")
    options = print_options(arguments, arguments.out)
    document = open_file(arguments)
    own = document.analyses
    sides = [_side(document, name, own) for name in arguments.sides]
    if len(sides) == 1:
        role = role_of(sides[0])
        alike = [each for each in own if role_of(each) == role and each is not sides[0]]
        fresh = role if role in installed_analyses().analyses else sides[0].name
        sides.insert(0, alike[-1] if alike else document.run([fresh])[0])
    titles = dict(zip(("first", "second"), (side.title for side in sides), strict=False))
    comparison = document.attach("comparison", level=arguments.level, **titles)
    pair = comparison.pair()
    comparison.run()
    print_notices(document)
    if not comparison.figures():
        raise FileError(arguments.file, "the two analyses have no segments to compare")
    if arguments.out:
        is_table = arguments.out.suffix.lower() in (".tsv", ".csv", ".json", ".lab")
        shown = [comparison] if is_table else [*pair, comparison]
        report_pages(document.export(arguments.out, shown, **options))
        print_notices(document)
    if arguments.differences:
        rows = [row | {"where": document.music.describe(row["start"])} for row in comparison.rows()]
        write_table(rows, sys.stdout, columns=("start", "end", "label", "first", "second", "where"))
    else:
        figures = comparison.figures().items()
        write_table(({"measure": n, "percent": round(100 * v, 1)} for n, v in figures), sys.stdout)
    return 0


def _side(document: Document, name: str, own: tuple[AbstractAnalysis, ...]) -> AbstractAnalysis:
    if not Path(name).is_file():
        for word_for in (attrgetter("title"), attrgetter("name"), role_of):
            for analysis in own:
                if word_for(analysis).casefold() == name.casefold():
                    return analysis
        if name in installed_analyses().analyses:
            return document.run([name])[0]
    first, *others = document.import_annotations(name)
    for analysis in others:
        document.detach(analysis)
    first.rename(Path(name).name)
    return first
