"""Bytes to text."""

import codecs
import re

from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import Mention, Message
from pairwell.model.words import quoted
from pairwell.reading.files.code_pages import code_page_of, possible_pages
from pairwell.reading.questions import Doubt

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 1 << 16
_NOT_TEXT = "this is neither text nor a workbook. Save it as CSV or xlsx."


def decode(data: bytes, file: str, encoding: str | None) -> tuple[str, str | None]:
    """Return the text, and the name of its encoding if that was a guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    certain = marked or encoding or _wide_encoding(data[:_SAMPLE])
    try:
        text, guessed = data.decode(certain or "utf-8"), None
    except LookupError:
        hint = "Try utf-8, windows-1252 or gbk."
        raise InputError(f"There is no encoding called {quoted(encoding)}. {hint}") from None
    except ValueError as error:
        if certain or b"\0" in data:
            raise _undecodable(data, file, certain, getattr(error, "start", 0)) from None
        if _is_mostly_utf8(data):
            raise _undecodable(data, file, "UTF-8", getattr(error, "start", 0)) from None
        guessed = code_page_of(data)
        if guessed is None:
            message = Message(
                "the text's encoding is not clear. Save it as UTF-8, or give ",
                Mention("encoding"),
                ".",
            )
            ways = [{"encoding": page} for page in possible_pages(data)]
            raise InputError(Doubt(message, file, ways=ways)) from None
        text = data.decode(guessed)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old programs end a file with these
    if "\0" in text:
        raise InputError(Problem(_NOT_TEXT, file))
    return text, guessed


def _undecodable(data: bytes, file: str, encoding: str | None, at: int) -> InputError:
    if encoding is None:
        return InputError(Problem(_NOT_TEXT, file))
    message = Message(
        f"this is not valid {encoding} text. Save it again as UTF-8, or give ",
        Mention("encoding"),
        ".",
    )
    return InputError(Problem(message, file, data.count(b"\n", 0, at) + 1))


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether only a few bytes are wrong, so that a code page would garble the rest."""
    text = data.decode(errors="replace")
    faults, wide = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    # Text in a code page does not happen to spell an accented letter within a word.
    return wide - faults >= 3 * faults or bool(re.search("[A-Za-z][À-ž’]|[À-ž][a-z]", text))


def _wide_encoding(sample: bytes) -> str | None:
    """Recognise UTF-16 without a mark by the zero half of its separators and line ends."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(sample) // 20):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
