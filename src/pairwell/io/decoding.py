"""Bytes to text."""

import codecs
import re

from pairwell.errors import InputError, Problem
from pairwell.words import quoted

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
        raise InputError(
            f"There is no encoding called {quoted(encoding)}. Try utf-8, windows-1252 or gbk."
        ) from None
    except ValueError as error:
        if certain or b"\0" in data:
            raise _undecodable(data, file, certain, getattr(error, "start", 0)) from None
        guessed = _legacy_encoding(data, file)
        text = data.decode(guessed)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old programs end a file with these
    if "\0" in text:
        raise InputError(Problem(_NOT_TEXT, file))
    return text, guessed


def _undecodable(data: bytes, file: str, encoding: str | None, at: int) -> InputError:
    if encoding is None:
        return InputError(Problem(_NOT_TEXT, file))
    message = f"this is not valid {encoding} text. Save it again as UTF-8, or give --encoding."
    return InputError(Problem(message, file, data.count(b"\n", 0, at) + 1))


def _wide_encoding(sample: bytes) -> str | None:
    """Recognise UTF-16 without a mark by the zero half of its separators and line ends."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(sample) // 20):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _legacy_encoding(data: bytes, file: str) -> str:
    # Fields that are all ASCII say nothing about the code page, and would drown those that do.
    fields = re.split(rb"[,;\t\r\n\"]", data[max(0, _first_high(data) - 80) :][:_SAMPLE])
    telling = [field for field in dict.fromkeys(fields) if not field.isascii()]
    if _is_western(telling) and _decodes(data, "windows-1252"):
        return "windows-1252"
    if _is_chinese(telling) and _decodes(data, "gb18030"):
        return "gbk" if _decodes(data, "gbk") else "gb18030"

    from charset_normalizer import from_bytes

    for match in from_bytes(b"\n".join(telling), cp_isolation=_CODE_PAGES):
        if _decodes(data, match.encoding):
            return match.encoding
    if _decodes(data, "windows-1252"):
        return "windows-1252"
    message = "the text's encoding is not clear. Save it again as UTF-8, or give --encoding."
    raise InputError(Problem(message, file))


# What spreadsheets write on Windows in each region, and on old Macs.
_CODE_PAGES = [
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)),
    "gb18030",
    "mac_roman",
]


def _first_high(data: bytes) -> int:
    found = re.search(rb"[\x80-\xff]", data)
    return found.start() if found else 0


def _is_western(fields: list[bytes]) -> bool:
    """Whether the text is Latin letters with an accent here and there."""
    text = b" ".join(fields).decode("windows-1252", "replace")
    foreign = len(re.findall(r"[^\0-\x7f\xa0]", text))
    symbol_in_word = re.search(r"[a-zA-Z][^\w\0-\x7f\xa0\xad´·‘’“”–—…][a-zA-Z]|[a-z][ŽŠŸŒ³¹]", text)
    return (
        not symbol_in_word
        and foreign <= len(re.findall("[a-zA-Z]", text))
        and not (re.search(r"[^\0-\x7f\xa0]{4}", text))
    )


def _is_chinese(fields: list[bytes]) -> bool:
    """Whether nearly every character is in everyday use in simplified Chinese."""
    wide = [c for c in b" ".join(fields).decode("gb18030", "replace") if not c.isascii()]
    codes = [character.encode("gb2312", "replace") for character in wide]
    everyday = sum(0xB0 <= code[0] <= 0xD7 or 0xA1 <= code[0] <= 0xA3 for code in codes)
    return everyday >= 0.7 * len(wide)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
