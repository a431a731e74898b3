"""Units of length, and the places where a file can state one."""

import re
import unicodedata


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("_", " ")


def squashed(name: str) -> str:
    """The letters and digits of `name`, in lower case."""
    return re.sub(r"\W", "", plain(name))


def words(name: str) -> list[str]:
    """The words of a name such as ``"micPos_mm"``, in lower case."""
    return re.findall(r"\w+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
