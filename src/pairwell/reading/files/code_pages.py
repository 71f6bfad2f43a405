"""Guessing the code page of text that is not Unicode.

A list of names is too short for statistics alone, so the commonest pages are first tried for
whether they give well-formed words.
"""

import re
from collections.abc import Callable

_SAMPLE = 1 << 16
_PUNCTUATION = r"\s!-@\[-`{-~\xa0´·‘’‚“”„«»–—…¿¡°ºª€"
# What spreadsheets write on Windows in the other regions.
_RARER = ["gb18030", *(f"cp{page}" for page in (874, 932, 949, 950, *range(1250, 1258)))]


def code_page_of(data: bytes) -> str | None:
    # Fields that are all ASCII say nothing about the code page, and would drown those that do.
    found = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, found.start() if found else 0) + 1
    fields = dict.fromkeys(re.split(rb'[,;\t\r\n"]', data[start : start + _SAMPLE]))
    sample = b" ".join(field for field in fields if not field.isascii())
    tests: list[tuple[str, Callable[[str], bool]]] = [
        ("windows-1252", _is_latin),
        ("cp949", _is_korean),
        ("gbk", _is_chinese),
        ("cp932", _is_japanese),
        ("windows-1250", _is_latin),
        ("mac-roman", _is_latin),
        ("gbk", _is_latin),
        ("windows-1251", _is_cyrillic),
        ("gb2312", bool),
    ]
    for page, is_plausible in tests:
        if is_plausible(sample.decode(page, "replace")) and _decodes(data, page):
            return page

    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=_RARER)]
    return next((page for page in (*likely, "windows-1252") if _decodes(data, page)), None)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _are_words(text: str, pattern: str) -> bool:
    """Whether nearly every word beyond ASCII fits the pattern, with its capitals in place."""
    words = [word for word in re.split(f"[{_PUNCTUATION}]", text) if not word.isascii()]
    fitting = sum(
        bool(re.fullmatch(pattern, word))
        and (word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:]))
        for word in words
    )
    return fitting >= 0.9 * len(words)


def _is_latin(text: str) -> bool:
    return _are_words(text, r".|(?=.*[a-zA-Z])(?!.*[^a-zA-Z]{4})[a-zA-ZÀ-ÖØ-öø-ž]+")


def _is_cyrillic(text: str) -> bool:
    return _are_words(text, "№|[Ѐ-ӿ]+")


def _is_chinese(text: str) -> bool:
    """Whether most characters are in everyday use."""
    codes = [character.encode("gb2312", "replace") for character in text if not character.isascii()]
    return sum(0xB0 <= c[0] <= 0xD7 or 0xA1 <= c[0] <= 0xA3 for c in codes) >= 0.7 * len(codes)


def _is_korean(text: str) -> bool:
    """Chinese text would not stay within the common syllables for long."""
    wide = {character for character in text if not character.isascii()}
    return len(wide) > 15 and all(0xB0 <= c.encode("cp949", "replace")[0] <= 0xC8 for c in wide)


def _is_japanese(text: str) -> bool:
    return bool(re.search("[ぁ-ヶ]{2}", text))
