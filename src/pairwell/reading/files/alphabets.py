"""For each code page, a pattern per language that its words in small letters fit.

Pages put different letters on one byte: Kučera in Prague is Kuèera in Paris. What tells them apart
is which letters share a word, and where in it they may stand.
"""

WESTERN = "windows-1252"

_VOWEL = "[aeiouyáéíóúýěůąęäô]"
_DIAERESIS = "(?<!ait|ien|.[yu]t)ë"  # but for the endings of Lithuanian surnames


def _latin(*languages: str) -> list[str]:
    return [f"(?=.*[a-z]|.$)(?:[a-z]|{letters})+" for letters in languages]


_WESTERN_LANGUAGES = _latin(
    f"[éçïâîôœüÿ]|{_DIAERESIS}|(?<![ao])[èê](?=[^aeiouykz])|û(?=[lmnrt])|[àù]$",  # French
    "(?<![aeo])[àèéìòù]$|^è$",  # Italian
    "[àéíóúïüç]|(?<![aeo])[èò](?=[^aeioukz])",  # Catalan
    "[áéíóúü]|ñ(?=[aeiouáéíóú])",  # Spanish
    "[áéíóúâôàç]|ê(?![dkbz]|s[^t])|ã(?=[oe]|s?$)|õ(?=e)",  # Portuguese
    f"[äöüßéïå]|{_DIAERESIS}",  # German, Dutch, Swedish and Finnish
    "[åéü]|(?<![aeiou])ø(?![aou]|ej)|(?<!i)æ(?=.)",  # Danish and Norwegian
    # Icelandic
    "[áéíóúö]|(?<!i)æ(?=.)|[ýð](?=.*[áéíóúæ])|(?<=[áéíóúæ].)ð|(?<=[áéíóúæ])ð|(?<=...)ð(?=ur$)|^þ(?=[óor])|þ(?=ó)",
    "[šžáéíäöü]|ý$",  # names from further east, as far as this page can spell them
)

# Of pages that fit equally well, the first is taken.
ALPHABETS = {
    WESTERN: _WESTERN_LANGUAGES,
    "windows-1254": _latin("[çıöşüâîû\u0307]|(?<=[aeıioöuüâ])ğ"),  # İ lowers to i and a dot
    "windows-1250": _latin(
        # Czech and Slovak
        f"[áéíóúäôčďňšťžľĺŕ]|(?<=[bdfmnptv])ě|(?<=.)ů|(?<={_VOWEL})ř|ř(?={_VOWEL})|ý$|(?<=[bhkmstv])ý",
        "[óćłśźż]|(?<=[^aeouy])[ąę]|(?<=[aeiouyó])ń",  # Polish
        "[áéíóúöüőű]",  # Hungarian
        "[čćšž]|^đ|(?<=[anr])đ(?=[aeiu])(?!an$)",  # Croatian, Serbian and Slovene
        "[ăâîşţ]",  # Romanian
    ),
    "windows-1257": _latin("[ąčęėįšųūž]", "[āčēģīķļņšūž]", "[õäöüšž]"),
    "gbk": _latin("[àáèéêìíòóùúü]"),
    # Five Hebrew letters have a form of their own for the end of a word, as has one Greek letter.
    "windows-1255": [
        "(?=[א-ת])[אבגדהוזחטיכלמנסעפצקרשת\u05b0-\u05c2׳״־]*[אבגדהוזחטיךלםןסעףפץקרשת׳]|[א-ת][כמנצ]?"
    ],
    "windows-1251": [".|(?=.*[аеёиоуыэюяіїєър])(?![ьы])[а-яёіїєґўђјљњћџ]+"],
    "windows-1253": ["[α-ρσ-ωάέήίόύώϊϋΐ]+ς?"],
    "windows-1256": ["[ء-بت-\u0652پچژگک]+ة?"],
    "mac-roman": _WESTERN_LANGUAGES,
}
