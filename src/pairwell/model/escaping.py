"""Users' text in a cell: tidied as it is read, and written so that it never runs as a formula."""

import re
import unicodedata

# A formula may hide behind a space. Apostrophes count too, so that escaping can be undone.
_FORMULA = re.compile(r"'*[\s=+\-@＝＋－＠]")
# A file with NUL is not text, and UTF-8 has no lone surrogates.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|\s\Z')


def tidy(text: str) -> str:
    """Remove stray and invisible spaces, and compose accents. Line breaks stay."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    if "\n" in text:
        return "\n".join(filter(None, map(tidy, text.split("\n"))))
    return " ".join(text.split())


def storable(value: object) -> str:
    """Return the value as text, spelling out the characters that a file cannot hold."""
    return _UNSTORABLE.sub(lambda found: ascii(found[0])[1:-1], str(value))


def escape(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape(text: str) -> str:
    """Undo `escape`. Any other apostrophe, as in "'t Hooft", stays."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_cell(value: object) -> str:
    """Return one field of a CSV line: escaped, and in quotes if it needs them."""
    text = "" if value is None else str(value)
    if text.isalnum():
        return text
    text = escape(storable(text))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_bytes(text: str) -> bytes:
    """Encode as UTF-8, with the mark without which Excel garbles accents."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
