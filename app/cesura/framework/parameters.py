"""Parameters are dataclasses. Forms and `--set` both work from the description made here."""

from __future__ import annotations

import dataclasses
import math
import re
import sys
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any, Literal, TypeVar

from cesura.errors import CesuraError
from cesura.music import Music

T = TypeVar("T")
Choices = Sequence[Any] | Mapping[str, Any]

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}
_EXPECTED = {bool: "yes or no", int: "a whole number", float: "a number", Fraction: "a fraction"}


def parameter(
    default: T,
    *,
    label: str = "",
    help: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    choices: Choices | Callable[[Any], Choices] | None = None,
    widget: Literal["", "slider", "lines", "code", "color", "part"] = "",
) -> T:
    """A dataclass field with advice for the form.

    `choices` are values, or labels mapped to values, or a function from the analysis to either;
    those from a function are suggestions, and are not enforced.
    """
    advice = {"label": label, "help": help, "minimum": minimum, "maximum": maximum}
    advice_on_input = {"choices": choices, "widget": widget}
    return dataclasses.field(default=default, metadata={"cesura": advice | advice_on_input})


@dataclass(frozen=True)
class Parameter:
    """One field. `type` is that of a single value; `many` means a tuple of them."""

    name: str
    type: Any
    optional: bool = False
    many: bool = False
    label: str = ""
    help: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: Choices | Callable[[Any], Choices] | None = None
    widget: str = ""

    def labelled_choices(self, analysis: object = None) -> dict[str, Any]:
        choices = self.choices
        if callable(choices):
            choices = choices(analysis) if analysis else None
        if isinstance(choices, Mapping):
            return dict(choices)
        return {self.format(choice): choice for choice in choices or ()}

    def format(self, value: Any) -> str:
        """The text that `convert` reads back."""
        if isinstance(value, tuple | list):
            return ", ".join(map(self.format, value))
        if isinstance(value, Enum):
            return value.value if isinstance(value.value, str) else value.name.lower()
        return "" if value is None else str(value)

    def convert(self, value: Any) -> Any:
        """A checked value of the right type, from text or from a value."""
        blank = isinstance(value, str) and value.strip().lower() in ("", "none", "auto")
        if self.optional and (value is None or (blank and value not in self.labelled_choices())):
            return None
        if not self.many:
            return self._convert_one(value)
        if isinstance(value, str):
            value = value.split(",") if self.type is str else value.replace(",", " ").split()
            value = [item.strip() for item in value if item.strip()]
        return tuple(map(self._convert_one, value if isinstance(value, tuple | list) else [value]))

    def _convert_one(self, value: Any) -> Any:
        if choices := self.labelled_choices():
            # Case is overlooked only if nothing fits exactly, for `C` and `c` are two keys.
            for fold in (str, str.lower):
                for label, choice in choices.items():
                    spellings = fold(label), fold(self.format(choice))
                    if value == choice or fold(str(value)) in spellings:
                        return choice
            raise self._refusal(value, "one of " + ", ".join(map(self.format, choices.values())))
        if self.type not in _EXPECTED:
            return self._construct(value)
        try:
            if self.type is bool:
                return _TRUTH[str(value).strip().lower()]
            number = _number(value, self.type)
        except (KeyError, ValueError, TypeError, ArithmeticError):
            raise self._refusal(value, _EXPECTED[self.type]) from None
        if self.minimum is not None and number < self.minimum:
            raise self._refusal(value, f"at least {self.minimum:g}")
        if self.maximum is not None and number > self.maximum:
            raise self._refusal(value, f"at most {self.maximum:g}")
        return number

    def _construct(self, value: Any) -> Any:
        """Types such as `Pitch` and `TimeSignature` read their own text."""
        if not isinstance(value, str) or self.type in (str, Any, object):
            return value
        try:
            return getattr(self.type, "parse", self.type)(value)
        except (ValueError, TypeError) as error:
            raise CesuraError(f"{self.name}: {error}") from None

    def _refusal(self, value: Any, expected: str) -> CesuraError:
        return CesuraError(f"{self.name} must be {expected}, not {self.format(value)!r}")


def describe_parameters(values: Any) -> list[Parameter]:
    """The fields of a dataclass instance, in order."""
    return [_describe(field, values) for field in dataclasses.fields(values) if field.init]


def with_changes(values: T, changes: Mapping[str, Any]) -> T:
    """A copy of a dataclass instance with some fields converted, checked and set."""
    known = {parameter.name: parameter for parameter in describe_parameters(values)}
    converted = {}
    for key, value in changes.items():
        name = key.replace("-", "_")
        if name not in known:
            offer = f"the parameters are {', '.join(known)}" if known else "there are none"
            raise CesuraError(f"there is no parameter {key!r}; {offer}")
        converted[name] = known[name].convert(value)
    return dataclasses.replace(values, **converted)  # type: ignore[type-var]


def with_part_indices(values: Any, changes: Mapping[str, Any], music: Music) -> dict[str, Any]:
    """The changes, with the names of parts turned into the indices that such parameters hold."""

    def index(part: Any) -> Any:
        is_name = isinstance(part, str) and not re.fullmatch(r"[-+\d\s.]*|(?i:none|auto)", part)
        return music.part_index(part.strip()) if is_name else part

    converted = dict(changes)
    parts = {p.name: p for p in describe_parameters(values) if p.widget == "part" and p.type is int}
    for key, value in changes.items():
        if (field := parts.get(key.replace("-", "_"))) and field.many:
            if isinstance(value, str) and re.search(r"[^\d\s,]", value):
                value = value.split(",")
            converted[key] = [*map(index, value)] if isinstance(value, tuple | list) else value
        elif field:
            converted[key] = index(value)
    return converted


def _number(value: Any, kind: type) -> Any:
    text = str(value).strip().replace(",", ".")
    if not math.isfinite(float(text.partition("/")[0])):
        raise ValueError(value)
    exact = Fraction(text) if "e" not in text.lower() else Fraction(float(text))
    if kind is int and exact.denominator != 1:
        raise ValueError(value)
    return kind(exact)


def _describe(field: dataclasses.Field[Any], values: Any) -> Parameter:
    advice = dict(field.metadata.get("cesura", {}))
    advice["label"] = advice.get("label") or field.name.replace("_", " ").capitalize()
    hint, optional, many = _hint(field, values), False, False
    if typing.get_origin(hint) in (typing.Union, types.UnionType):
        options = typing.get_args(hint)
        optional = type(None) in options
        hint = next(option for option in options if option is not type(None))
    if (typing.get_origin(hint) or hint) in (tuple, list):
        many, hint = True, next(iter(typing.get_args(hint)), str)
    if typing.get_origin(hint) is Literal:
        advice["choices"] = advice.get("choices") or typing.get_args(hint)
        hint = type(typing.get_args(hint)[0])
    elif isinstance(hint, type) and issubclass(hint, Enum):
        advice["choices"] = advice.get("choices") or list(hint)
    return Parameter(field.name, hint, optional, many, **advice)


def _hint(field: dataclasses.Field[Any], values: Any) -> Any:
    holder = types.SimpleNamespace(__annotations__={field.name: field.type})
    for owner in type(values).__mro__:
        try:
            namespace = getattr(sys.modules.get(owner.__module__), "__dict__", {})
            return typing.get_type_hints(holder, namespace)[field.name]
        except NameError:
            continue
    return type(getattr(values, field.name))
