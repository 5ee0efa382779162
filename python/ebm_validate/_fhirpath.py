"""Compiled expressions, and their results as Python's values."""

import json
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Any

from . import _native

_INTEGERS = frozenset({"integer", "integer64", "positiveInt", "unsignedInt"})


@lru_cache(maxsize=512)
def compiled(expression: str) -> _native.Expression:
    return _native.Expression(expression)


def to_python(type_name: str, text: str) -> Any:
    """A value that is not of its type, in an invalid resource, stays text."""
    try:
        if type_name == "boolean":
            return {"true": True, "false": False}[text]
        if type_name in _INTEGERS:
            return int(text)
        if type_name == "decimal":
            return Decimal(text)
        if type_name[0].isupper():
            return json.loads(text, parse_float=Decimal)
    except (KeyError, ValueError, InvalidOperation):
        pass
    return text
