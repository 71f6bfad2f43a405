"""Holding what a job file says against the table of options."""

from collections.abc import Mapping
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.option_table import OPTIONS, Section, options_in
from pairwell.model.words import did_you_mean, quoted


def validate_section(section: Section, values: Mapping[str, Any], heading: str = "") -> None:
    """Refuse a key that does not belong in this section, and a value of the wrong type."""
    known, place = options_in(section), f"[{heading or section}]"
    for keyword, value in values.items():
        home = next((option.section for option in OPTIONS if option.keyword == keyword), None)
        if home and keyword not in known:
            raise InputError(f"Move {keyword} from {place} to [{home}].")
        if keyword not in known:
            hint = did_you_mean(keyword, known) or " Remove it."
            raise InputError(f"In {place}, there is no option {quoted(keyword)}.{hint}")
        if not known[keyword].type.fits(value):
            shown = quoted(value) if isinstance(value, str) else _as_in_toml(value)
            raise InputError(
                f"In {place}, {keyword} is {shown:.60}. Give {known[keyword].type.wanted}."
            )
    for table, own in values.get("per_table", {}).items():
        validate_section(section, own, f"{section}.per_table.{table}")


def _as_in_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "a table"
    return str(value).lower() if isinstance(value, bool) else str(value)
