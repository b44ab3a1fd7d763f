"""One key for all the ways in which a section's name is written."""

import re
import unicodedata
from functools import lru_cache
from typing import TypeAlias

NameKey: TypeAlias = tuple[str | float, ...]

_TOKEN = re.compile(
    r"(?:(?P<whole>\d+)[- ]+)?(?P<over>\d+)/(?P<under>[1-9]\d*)"
    r"|(?P<decimal>\d*[.,]\d+|\d+)"
    r"|(?P<word>[^\W\d_]+|[+'])"
)


@lru_cache(maxsize=2**16)
def name_key(name: str) -> NameKey:
    """The words and numbers of a name: `w 14×90` gives ("W", 14, "X", 90).

    The key of a family is the start of the keys of its shapes.
    """
    key: list[str | float] = []
    for token in _TOKEN.finditer(spell_out(name[:200]).upper().replace("*", "X")):
        if token["decimal"]:
            key.append(float(token["decimal"].replace(",", ".")))
        elif token["over"]:
            key.append(float(token["whole"] or 0) + float(token["over"]) / float(token["under"]))
        elif key and isinstance(key[-1], str):
            key[-1] += token["word"]
        else:
            key.append(token["word"])
    match key:
        case ["HE", float(size), str(series)]:  # HE 200 B
            return ("HE" + series, size)
        case [float(), "X", *_, str(series)]:  # 203x133x25 UB
            return (series, *key[:-1])
    return tuple(key)


def family_of(name: str) -> str:
    """The word that a name starts with, in capitals."""
    match name_key(name):
        case (str(word), *_):
            return word
        case (2, "L", *_):
            return "2L"
    return ""


def spell_out(text: str) -> str:
    """Text with fractions, powers and the multiplication sign in plain characters."""
    spaced = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    return unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").replace("×", "x")
