"""What the writers and the readers of stored files agree on."""

import json
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

RESULT_FORMAT = 1
RANKINGS_FORMAT = 1
# A version that knows no rules refuses this number, and so cannot solve without them.
RANKINGS_WITH_RULES_FORMAT = 2

PAIRS_SHEET = "Pairs"
SETTINGS_SHEET = "Settings"


def json_value(value: object) -> Any:
    """Return the nearest thing that JSON has. What it lacks, such as infinity, becomes text."""
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if isinstance(value, Mapping):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    return value if isinstance(value, str | int | None) else str(value)


def json_name(name: Hashable) -> Any:
    """Return a name in a form that `Names.find` knows it by."""
    if type(name) in (str, int):
        return name
    if isinstance(name, tuple):
        parts = json_value(name)
        return parts if tuple(parts) == name else str(name)
    return json_value(name)


def setting_value(text: str) -> Any:
    """Read a cell of the settings sheet: JSON, or else plain text."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
