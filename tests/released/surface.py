"""Describes what programs may rely on: names, signatures, parameters, commands and flags.

To record a release: python -m tests.released.surface > tests/released/COMMIT.json
"""

import argparse
import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
from importlib.metadata import entry_points

from cesura import AbstractAnalysis, CesuraError, Document
from cesura.music import build_score

MODULES = [
    "cesura",
    "cesura.cli",
    "cesura.corpus",
    "cesura.framework",
    "cesura.music",
    "cesura.notation",
    "cesura.query",
    "cesura.server",
    "cesura.sound",
    "cesura.tables",
    "cesura.terms",
    "cesura.testing",
    "cesura.tonal",
    "cesura.transcription",
    "cesura_analyses.comparison",
    "cesura_analyses.harmony",
    "cesura_analyses.motifs",
    "cesura_analyses.quantization",
    "cesura_resources",
]


def signature(function):
    """`name` must be given, `name=` may be, and what follows `*` is given by keyword."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ""
    words = []
    for each in parameters:
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        words.append(stars + each.name + "=" * (each.default is not each.empty))
    return " ".join(word for word in words if word != "self")


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("cesura")


def members(kind, inherited=True):
    bases = [base for base in kind.__mro__ if is_ours(base)]
    if not inherited:
        bases = [base for base in bases if base.__module__.startswith("cesura_analyses")]
    names = {n for base in bases for n in (*vars(base), *vars(base).get("__annotations__", ()))}
    return sorted(name for name in names if not name.startswith("_"))


def describe(path, value, found, seen):
    if inspect.ismodule(value):
        own = (n for n, v in vars(value).items() if n[0] != "_" and (n.isupper() or is_ours(v)))
        found |= {f"{path}.{name}": "" for name in own}
    found[path] = signature(value) if callable(value) and is_ours(value) else ""
    if inspect.isclass(value) and is_ours(value) and value not in seen:
        seen.add(value)
        is_built_in = issubclass(value, AbstractAnalysis) and "_analyses" in value.__module__
        for name in members(value, inherited=not is_built_in):
            member = getattr(value, name, None)
            found[f"{path}.{name}"] = signature(member) if inspect.isroutine(member) else ""


def names():
    found, seen = {}, set()
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            describe(f"{module.__name__}:{name}", getattr(module, name), found, seen)
    for entry in entry_points(group="cesura.analyses"):
        if entry.module.startswith("cesura_analyses"):
            describe(entry.value, entry.load(), found, seen)
    return found


def parameters():
    entries = entry_points(group="cesura.analyses")
    return {
        entry.name: [field.name for field in dataclasses.fields(entry.load().Parameters)]
        for entry in entries
        if entry.module.startswith("cesura_analyses")
    }


def commands():
    usage = subprocess.check_output([sys.executable, "-m", "cesura", "--help"], text=True)
    listed = re.findall(r"^  ([a-z-]+)  ", usage.partition("commands")[2], re.MULTILINE)
    found = {}
    for command in ("edit", *listed):
        parser = argparse.ArgumentParser()
        importlib.import_module(f"cesura.cli.{command.replace('-', '_')}").configure(parser)
        found[command] = sorted(
            word
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
            for word in (flag, *(f"{flag}={choice}" for choice in action.choices or ()))
        )
    return found


def offered(path, **options):
    """What a refused export lists as the things that it would have taken."""
    try:
        Document(build_score("C4")).export(path, **options)
    except CesuraError as error:
        return re.split(r"written: |parameters are ", str(error))[-1].split(", ")
    raise AssertionError(f"{path} was not refused")


def exports():
    return {"extensions": offered("a.unknown"), "options": offered("a.pdf", unknown=1)}


if __name__ == "__main__":
    lists = {"parameters": parameters(), "commands": commands(), "exports": exports()}
    print(json.dumps({"names": names(), **lists}, indent=0))
