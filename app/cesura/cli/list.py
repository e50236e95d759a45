"""`cesura list`"""

import sys
from argparse import ArgumentParser, Namespace

from cesura import AbstractAnalysis, installed_analyses
from cesura.framework.parameters import describe_parameters
from cesura.framework.registry import find_analysis
from cesura.tables import write_table


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="list the parameters of this analysis instead")


def run(arguments: Namespace) -> int:
    if arguments.name:
        rows = _parameter_rows(find_analysis(arguments.name))
        write_table(rows, sys.stdout, columns=("parameter", "default", "choices", "help"))
        return 0
    catalogue = installed_analyses()
    rows = [
        {"name": name, "status": "ok", "description": kind.description()}
        for name, kind in sorted(catalogue.analyses.items())
    ]
    rows += [
        {"name": failure.plugin, "status": "failed", "description": failure.cause}
        for failure in catalogue.failures
    ]
    for warning in catalogue.warnings:
        print(f"{warning.plugin}: {warning.cause}", file=sys.stderr)
    write_table(rows, sys.stdout, columns=("name", "status", "description"))
    return 0


def _parameter_rows(kind: type[AbstractAnalysis]) -> list[dict[str, str]]:
    defaults = kind.Parameters()
    return [
        {
            "parameter": parameter.name,
            "default": parameter.format(getattr(defaults, parameter.name)),
            "choices": ", ".join(map(parameter.format, parameter.labelled_choices().values())),
            "help": parameter.help or parameter.label,
        }
        for parameter in describe_parameters(defaults)
    ]
