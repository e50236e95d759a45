"""The flags for PDF, SVG and PNG, one for each field of `PrintOptions`."""

import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from cesura.engraving.printing import PrintOptions
from cesura.errors import CesuraError
from cesura.formats.registry import format_for
from cesura.framework.parameters import Parameter, describe_parameters


def add_print_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("PDF, SVG and PNG")
    for option in describe_parameters(PrintOptions()):
        how: dict[str, Any] = {"type": partial(_convert, option), "choices": option.choices}
        if option.type is bool:
            how = {"action": BooleanOptionalAction}
        group.add_argument(_flag(option.name), default=SUPPRESS, help=option.help, **how)


def print_options(arguments: Namespace, out: str | PathLike[str] | None) -> dict[str, Any]:
    """Those that were given, as keywords for `Document.export`. `out` may be a bare extension."""
    given = {name: value for name, value in vars(arguments).items() if hasattr(PrintOptions, name)}
    if given and (out is None or format_for(out).kind != "picture"):
        raise CesuraError(f"{_flag(next(iter(given)))} is for PDF, SVG and PNG only")
    return given


def report_pages(files: list[Path]) -> None:
    """Say so if there are more files than the one that was asked for."""
    if len(files) > 1:
        print(f"{len(files)} pages: {files[0]} to {files[-1]}", file=sys.stderr)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _convert(option: Parameter, text: str) -> Any:
    try:
        return option.convert(text)
    except CesuraError as error:
        raise ArgumentTypeError(str(error)) from None
