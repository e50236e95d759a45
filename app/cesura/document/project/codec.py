"""Values to JSON and back. Decoding can build only value types of Cesura and of the plugin."""

from __future__ import annotations

import base64
import dataclasses
import importlib
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import Enum
from fractions import Fraction
from functools import cache
from typing import Any

from cesura.framework.segment import reserve_id
from cesura.music import Pitch

_VALUE_PACKAGES = ("cesura.music", "cesura.tonal", "cesura.terms", "cesura.query")
_COLLECTIONS: dict[str, Any] = {"list": list, "set": set, "frozenset": frozenset}
_PLAIN: dict[Any, Any] = {"str": str, "int": int, "Pitch": Pitch, "Time": int | float | Fraction}
_FRACTION = re.compile(r"-?\d{1,60}(/\d{1,60})?")


class CodecError(ValueError):
    """A value has no JSON form, or JSON names a type that is not at hand."""


class Codec:
    """A tuple is a JSON array; whatever else JSON lacks is an object that says what it is."""

    def __init__(self, plugin: type | None = None, extra: Iterable[type] = ()) -> None:
        modules = [kind.__module__ for kind in (plugin.__mro__[:-1] if plugin else ())]
        self._own_modules = [module for module in modules if not module.startswith("cesura.")]
        packages = {module.partition(".")[0] for module in self._own_modules}
        self._packages = tuple(f"{package}." for package in (*packages, *_VALUE_PACKAGES))
        self._types = {_name(kind): kind for kind in extra}

    def encode(self, value: Any) -> Any:
        kind = type(value)
        if value is None or kind in (bool, int, float, str):
            return value
        if kind is tuple:
            return [self.encode(item) for item in value]
        if kind is Fraction:
            return {"fraction": str(value)}
        if kind in (list, set, frozenset):
            return {kind.__name__: [self.encode(item) for item in value]}
        if kind is bytes:
            return {"bytes": base64.b64encode(value).decode()}
        if kind.__module__ == "numpy":
            if value.shape:
                _check_numeric(value.dtype)
            plain = self.encode(value.tolist())
            return {"array": plain, "dtype": value.dtype.name} if value.shape else plain
        if isinstance(value, Mapping) and not dataclasses.is_dataclass(value):
            tag = "counter" if kind.__name__ == "Counter" else "dict"
            return {tag: [[self.encode(key), self.encode(item)] for key, item in value.items()]}
        if isinstance(value, Enum):
            return {"type": self.name_of(kind), "value": self.encode(value.value)}
        return {"type": self.name_of(kind), "fields": self.encode_fields(value)}

    def encode_fields(self, value: Any, skip: Iterable[str] = ()) -> dict[str, Any]:
        fields = _fields(value)
        return {name: self.encode(item) for name, item in fields.items() if name not in skip}

    def decode(self, data: Any) -> Any:
        if isinstance(data, list):
            return tuple(map(self.decode, data))
        if not isinstance(data, dict):
            return data
        if "fraction" in data:
            return read_fraction(data["fraction"])
        if "type" in data:
            kind = self.type_named(data["type"])
            if issubclass(kind, Enum):
                return kind(self.decode(data["value"]))
            return _build(kind, self.decode_fields(data["fields"]))
        if "array" in data:
            import numpy as np

            _check_numeric(dtype := np.dtype(data["dtype"]))
            return np.array(self.decode(data["array"]), dtype)
        ((tag, items),) = data.items()
        if tag == "bytes":
            return base64.b64decode(items)
        if tag == "counter":
            return Counter(dict(self.decode(items)))
        return dict(self.decode(items)) if tag == "dict" else _COLLECTIONS[tag](self.decode(items))

    def decode_fields(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.decode(item) for name, item in fields.items()}

    def name_of(self, kind: type) -> str:
        name = _name(kind)
        if self.type_named(name).__qualname__ != kind.__qualname__:
            raise CodecError(f"{name} cannot be stored")
        return name

    def type_named(self, name: str) -> type:
        if name not in self._types:
            self._types[name] = self._find(*name.split(":"))
        return self._types[name]

    def _find(self, module: str, qualname: str) -> type:
        """Where it was; failing that, anywhere near, for code moves between releases."""
        if self._may_use(module) and module not in sys.modules and "__" not in module:
            for candidate in (module, module.rpartition(".")[0]):
                try:
                    importlib.import_module(candidate)
                    break
                except (ImportError, ValueError):
                    continue
        home = ".".join(module.split(".")[:2]) + "."
        near = [name for name in list(sys.modules) if f"{name}.".startswith(home)]
        for place in filter(self._may_use, (module, *self._own_modules, *near)):
            found: Any = sys.modules.get(place)
            for part in qualname.split("."):
                found = getattr(found, "__dict__", {}).get(part)
            if isinstance(found, type) and self._may_use(found.__module__):
                return found
        raise CodecError(f"the type {qualname} is not one of the plugin's or of Cesura's")

    def _may_use(self, module: str) -> bool:
        return f"{module}.".startswith(self._packages)


def read_fraction(text: str) -> Fraction:
    # Fraction() also reads exponents, and would spend minutes on 1e999999999.
    if not _FRACTION.fullmatch(text):
        raise CodecError(f"{text[:20]!r} is not a fraction")
    return Fraction(text)


def read_id(id: object) -> int:
    """The id of a segment or a relation, which no new one will get."""
    if type(id) is not int or not 0 < id < 2**53:
        raise CodecError(f"{str(id)[:20]!r} is not an id")
    reserve_id(id)
    return id


def _check_numeric(dtype: Any) -> None:
    if dtype.kind not in "biuf":
        raise CodecError(f"arrays of {dtype} are not stored")


def _name(kind: type) -> str:
    return f"{kind.__module__}:{kind.__qualname__}"


@cache
def _init_fields(kind: type) -> tuple[dataclasses.Field[Any], ...] | None:
    """The fields from which the constructor makes an equal value, if it is a plain dataclass."""
    if not getattr(getattr(kind, "__dataclass_params__", None), "init", False):
        return None
    return tuple(field for field in dataclasses.fields(kind) if field.init)


def _fields(value: Any) -> dict[str, Any]:
    kind: type = type(value)
    if (fields := _init_fields(kind)) is not None:
        return {field.name: getattr(value, field.name) for field in fields}
    if isinstance(value, tuple):
        return dict(value._asdict())  # type: ignore[attr-defined]
    if any("__new__" in vars(base) for base in kind.__mro__[:-1]):
        raise CodecError(f"{kind.__qualname__} cannot be stored")
    slots = (name for base in kind.__mro__ for name in getattr(base, "__slots__", ()))
    held = {name: getattr(value, name) for name in slots if hasattr(value, name)}
    return getattr(value, "__dict__", {}) | {n: v for n, v in held.items() if n[:2] != "__"}


def _build(kind: type, fields: dict[str, Any]) -> Any:
    if kind.__module__.startswith("cesura.music"):
        for field in _init_fields(kind) or ():
            if field.name in fields and not isinstance(
                fields[field.name], _PLAIN.get(field.type, object)
            ):
                raise CodecError(f"{field.name} has a value of the wrong kind")
    if _init_fields(kind) is not None or issubclass(kind, tuple):
        return kind(**fields)
    value: Any = object.__new__(kind)
    for name, item in fields.items():
        if name.startswith("__"):
            raise CodecError(f"{name} is not a field")
        object.__setattr__(value, name, item)
    return value
