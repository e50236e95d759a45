"""Taking values from JSON that may hold anything."""

from __future__ import annotations

import json
from fractions import Fraction
from typing import Any

from cesura.formats.labels.common.report import Report
from cesura.tables.cells import parse_number


def dump(value: object) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=2) + "\n").encode()


def objects(value: object, what: str, report: Report) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise report.error(f"{what} must be a list of objects")
    report.check_count(len(value))
    return value


def number(value: object, what: str, report: Report) -> Fraction:
    parsed = parse_number(f"{value:.12f}" if isinstance(value, float) else str(value))
    if parsed is None:
        raise report.error(f"{what} is {str(value)[:40]}, which is not a number")
    return parsed


def text(value: object) -> str:
    return "" if value is None else str(value)


def mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
