"""Messages written for a terminal, reworded for people who have none."""

import re

_ASIDE_WITH_FLAG = re.compile(r' \((?:[^()"]* )?--[a-z][^()"]*\)')


def without_flags(message: str) -> str:
    """Drop asides such as "(--best changes that)": the page has controls for those."""
    return _ASIDE_WITH_FLAG.sub("", message)
