"""Guessing the code page of text that is not Unicode.

A list of names is too short for statistics alone. So each page is judged by how many words it
spells as some language would, and charset-normalizer decides what that leaves open.
"""

import re
from collections.abc import Callable, Sequence

from pairwell.reading.files.alphabets import ALPHABETS, WESTERN

_SAMPLE = 1 << 16
_MOST_WORDS = 500
_LONGEST_WORD = 60
# Signs that stand between words, or only before or after one.
_PUNCTUATION = re.compile(
    r"[\s!-@\[-`{-~´·‘’‚“”„«»–—…°€•،؟]|^[¿¡]|(?<![^\W\d])[¿¡£§©®×№±¼½¾µ](?![a-z]{2})"
    r"|(?<=[\d.MNn])[ºª]$|[²™®]$"
)
# What spreadsheets write on Windows in the other regions.
_RARER = ["gb18030", *(f"cp{page}" for page in (874, 932, 949, 950, *range(1250, 1258)))]
_KOREAN_NAMES = (
    "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민"
    "준지현수영은진희연호재예도원아혜미경동상승태시채다소나훈철석빈린름"
)
_CHINESE_SURNAMES = "李刘陈黄马胡郭何高林罗梁韩冯邓曹彭董潘蔡蒋杜程吕丁卢姜崔陆范金贾"


def code_page_of(data: bytes) -> str | None:
    # Words that are all ASCII say nothing about the code page, and would drown those that do.
    found = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, found.start() if found else 0) + 1
    pieces = dict.fromkeys(re.split(rb'[,;\s"]', data[start : start + _SAMPLE]))
    words = [piece for piece in pieces if not piece.isascii()][:_MOST_WORDS]
    sample = b" ".join(words)
    faults = {page: _faults(words, page) for page in ALPHABETS if _decodes(data, page)}
    fewest = min(faults.values(), default=len(words))
    best = [page for page, count in faults.items() if count == fewest]
    if WESTERN in best and fewest <= 0.1 * len(words):
        return WESTERN
    scripts: list[tuple[str, Callable[[str], bool]]] = [
        ("cp950", _is_big5),
        ("cp949", _is_korean),
        ("gbk", _is_chinese),
        ("cp932", _is_japanese),
    ]
    for page, is_plausible in scripts if fewest or len(words) < 5 else ():
        if is_plausible(sample.decode(page, "replace")) and _decodes(data, page):
            return page
    if fewest and _may_be_big5(sample.decode("cp950", "replace")) and _decodes(data, "cp950"):
        return None
    if best and fewest <= 0.4 * len(words):
        return best[0]
    if _decodes(data, "gb2312"):
        return "gb2312"

    from charset_normalizer import from_bytes

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=_RARER)]
    return next((page for page in likely if _decodes(data, page)), None)


def possible_pages(data: bytes) -> list[str]:
    """Return the usual encodings that could have written these bytes."""
    pages = "big5", "gbk", "cp932", "cp949", "windows-1252", "windows-1250", "windows-1251"
    return [page for page in pages if _decodes(data, page)]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _faults(words: Sequence[bytes], page: str) -> float:
    """Count the words of no language. Outside the West, those of a second language count half."""
    languages = [re.compile(pattern) for pattern in ALPHABETS[page]]
    fits = [_languages_of(word.decode(page, "replace"), languages) for word in words]
    misfits = sum(not any(fit) for fit in fits)
    foreign = len(words) - misfits - max(map(sum, zip(*fits, strict=True)), default=0)
    return misfits + (0 if page in (WESTERN, "mac-roman") else foreign / 2)


def _languages_of(text: str, languages: Sequence[re.Pattern[str]]) -> list[bool]:
    parts = [part for part in _PUNCTUATION.split(text[:_LONGEST_WORD]) if not part.isascii()]
    if any(not x.isupper() and any(c.isupper() and not c.isascii() for c in x[1:]) for x in parts):
        return [False] * len(languages)
    return [all(language.fullmatch(part.lower()) for part in parts) for language in languages]


def _is_chinese(text: str) -> bool:
    """Whether most characters are in everyday use."""
    codes = [character.encode("gb2312", "replace") for character in text if not character.isascii()]
    return sum(0xB0 <= c[0] <= 0xD7 or 0xA1 <= c[0] <= 0xA3 for c in codes) >= 0.7 * len(codes)


def _may_be_big5(text: str) -> bool:
    """Whether whole words are wide characters, some in bytes that GB 2312 and Korean do not use."""
    codes = [character.encode("cp950", "replace") for character in text if not character.isascii()]
    is_within_words = re.search(r"\ufffd|[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text)
    return len(codes) > 1 and any(code[-1] < 0x7F for code in codes) and not is_within_words


def _is_big5(text: str) -> bool:
    """Whether, besides, most characters are in everyday use."""
    codes = [character.encode("cp950", "replace") for character in text if not character.isascii()]
    return _may_be_big5(text) and sum(0xA1 <= c[0] <= 0xC6 for c in codes) >= 0.85 * len(codes)


def _is_korean(text: str) -> bool:
    """Chinese text shares these bytes, but would not stay within the syllables for long."""
    wide = {character for character in text if character.isalpha() and not character.isascii()}
    if not wide or "\ufffd" in text:
        return False
    if 2 * len(wide.intersection(_KOREAN_NAMES)) >= len(wide):
        return True
    usual = sum(b"\xb0\xa1" <= c.encode("cp949") <= b"\xc8\xfe" for c in wide)
    as_chinese = text.encode("cp949").decode("gbk", "replace").split()
    surnames = sum(word[0] in _CHINESE_SURNAMES for word in as_chinese)
    return usual >= max(5, 0.95 * len(wide)) and 2 * surnames < len(as_chinese)


def _is_japanese(text: str) -> bool:
    """Whether there are kana, or only the characters of everyday use."""
    codes = [character.encode("cp932", "replace") for character in "".join(text.split())]
    return bool(re.search("[ぁ-ヶ]{2}", text)) or all(0x88 <= code[0] <= 0x98 for code in codes)
