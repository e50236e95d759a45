"""Saying where in a plugin an exception came from."""

from __future__ import annotations

import inspect
import traceback
from types import FrameType

from cesura.errors import CesuraError
from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.segment import Segment


def explain(error: BaseException) -> str:
    """One line: the cause and, if a plugin is to blame, its file and line."""
    if isinstance(error, CesuraError):
        return str(error)
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    place = plugin_place(error)
    return f"{cause} (in {place})" if place else cause


def plugin_place(error: BaseException) -> str:
    """Such as `/home/me/minors.py, line 12`. Empty if the error has not passed through a plugin."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}"
    frames = list(traceback.walk_tb(error.__traceback__))
    # The script that called Cesura comes first, and is not to blame.
    while frames and _package(frames[0][0]) != "cesura":
        frames.pop(0)
    entered = [_package(frame) for frame, _ in frames if _enters_a_plugin(frame)]
    # A plugin that derives from a built-in is likelier at fault than the built-in.
    if package := min(entered, key="cesura_analyses".__eq__, default=None):
        frame, line = [each for each in frames if _package(each[0]) == package][-1]
        return f"{frame.f_code.co_filename}, line {line}"
    return next(filter(None, (_class_place(frame) for frame, _ in reversed(frames))), "")


def _enters_a_plugin(frame: FrameType) -> bool:
    is_method = isinstance(frame.f_locals.get("self"), AbstractAnalysis | Segment)
    is_action = frame.f_back is not None and _package(frame.f_back) == "cesura"
    defines_one = (is_action or frame.f_code.co_name == "<module>") and any(
        value is AbstractAnalysis or (inspect.isclass(value) and AbstractAnalysis in value.__mro__)
        for value in frame.f_globals.values()
    )
    is_file = _package(frame).startswith("cesura_plugin_")
    return _package(frame) != "cesura" and (is_method or defines_one or is_file)


def _class_place(frame: FrameType) -> str:
    """What a hook returned may fail only later, in the framework."""
    analysis = frame.f_locals.get("self")
    if not isinstance(analysis, AbstractAnalysis):
        return ""
    kind = type(analysis)
    codes = [value.__code__ for value in vars(kind).values() if inspect.isfunction(value)]
    code = next((each for each in codes if each.co_name.startswith("compute")), None)
    code = code or next(iter(codes), None)
    return f"{code.co_filename}, line {code.co_firstlineno}" if code else ""


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
