"""The `cesura` command.

Each command is a module with `configure(parser)` and `run(arguments) -> int`, imported only when
it is the one asked for.
"""

from __future__ import annotations

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from cesura import __version__
from cesura.cli.wildcards import expand_wildcards
from cesura.errors import CesuraError, FileError
from cesura.framework.faults import explain, plugin_place

__all__ = ["main"]

_COMMANDS = {
    "list": "list the installed analyses, and plugins that failed",
    "notes": "print the notes as a table",
    "analyse": "run analyses on a score, or on many",
    "quantize": "turn a played MIDI file into a score",
    "export": "write a score or project in another format",
    "compare": "measure how far two analyses of a score agree",
    "align": "find when each note of a score sounds in a recording",
    "learn": "fit your profile to a folder of your finished harmonic analyses",
    "serve": "offer the harmony loop over OSC",
    "new-plugin": "write a plugin to start from",
    "launcher": "add Cesura to the desktop's menu, and let it open .cesura files",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 bad input. Wrong usage exits with 2."""
    words = [*(sys.argv[1:] if argv is None else argv)]
    command = words.pop(0) if words and words[0] in _COMMANDS else ""
    module = import_module(f"{__name__}.{command.replace('-', '_') or 'edit'}")
    parser = _parser(command)
    module.configure(parser)
    arguments = parser.parse_intermixed_args(words, argparse.Namespace(parser=parser))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        expand_wildcards(arguments)
        status: int = module.run(arguments)
        print(end="", flush=True)
        return status
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if _is_closed_pipe(error):
            # The reader has seen enough, as `head` does; Python would complain again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        if os.environ.get("CESURA_DEBUG"):
            raise
        print(f"cesura: {_one_line(error, getattr(arguments, 'file', None))}", file=sys.stderr)
        return 1


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls writing to one an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not plugin_place(error)
    return isinstance(error, BrokenPipeError)


def _parser(command: str) -> argparse.ArgumentParser:
    if command:
        summary = _COMMANDS[command]
        description = f"{summary[0].upper()}{summary[1:]}."
        return argparse.ArgumentParser(prog=f"cesura {command}", description=description)
    listing = "\n".join(f"  {name:<12}{summary}" for name, summary in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="cesura",
        usage="cesura [FILE ...]\n       cesura COMMAND ...",
        description="Segment and analyse music. With no command, opens the editor.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"cesura {__version__}")
    return parser


def _one_line(error: Exception, file: object) -> str:
    cause = explain(error)
    if not isinstance(error, CesuraError):
        cause += "; set CESURA_DEBUG=1 for the traceback"
        if plugin_place(error):
            return f"a plugin failed{f' on {file}' if file else ''}: {cause}"
    named = isinstance(error, FileError) or not file
    return " ".join((cause if named else f"{file}: {cause}").split())
