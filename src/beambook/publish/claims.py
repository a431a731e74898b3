"""What a paper published, and the verdict on what a chapter obtained."""

import math
from dataclasses import dataclass
from typing import Any

from .book import Book, BookError, read_yaml
from .evidence import Estimate, Obtained

CLAIMS_VERSION = 1
HANDED_IN = "obtained.json"
VERDICTS = ("reproduced", "inconclusive", "differs", "not checkable", "measured")
ABOUT = ("method", "setting", "ours")
Value = bool | float | None


def item_label(item: str) -> str:
    """``fig07`` is "Fig. 7" and ``table2`` is "Table 2". Any other name is none of the paper's."""
    for prefix, word in (("fig", "Fig."), ("table", "Table")):
        if item.startswith(prefix) and item[len(prefix) :].isdigit():
            return f"{word} {int(item[len(prefix) :])}"
    return ""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One entry under ``claims`` in ``claims.yml``. `verdict` is the one on record.

    A claim that does not say what it is `about` needs no control.
    """

    id: str
    item: str
    claim: str
    verdict: str
    published: Value = None
    unit: str = ""
    tolerance: float | None = None
    compare: str = "within"
    decimals: int = 2
    timing: bool = False
    comparable: bool = True
    verdict_full: str | None = None
    reason: str = ""
    about: str | None = None
    control: str = ""
    central: str = ""
    finding: str = ""

    def __post_init__(self) -> None:
        recorded = {self.verdict, self.verdict_full or self.verdict}
        if not recorded <= set(VERDICTS):
            raise ValueError(f"the verdict must be one of {', '.join(VERDICTS)}")
        if recorded & {"inconclusive", "differs", "not checkable"} and not self.reason:
            raise ValueError("this verdict needs a reason")
        if self.about not in (None, *ABOUT):
            raise ValueError(f"about must be one of {', '.join(ABOUT)}")
        if self.about == "method" and "reproduced" in recorded and not self.control:
            raise ValueError("a reproduced claim about the method needs a control")
        if bool(self.central) != bool(self.finding) or (self.central and self.about == "ours"):
            raise ValueError("a central claim is the paper's, and has both central and finding")
        if self.compare not in ("within", "at least", "at most"):
            raise ValueError("compare must be within, at least or at most")
        if isinstance(self.published, str) or isinstance(self.tolerance, str):
            raise ValueError("published and tolerance must be numbers: write 1e-3 as 1.0e-3")
        numeric = self.published is not None and not isinstance(self.published, bool)
        if numeric and self.comparable and not self.timing and self.tolerance is None:
            raise ValueError("a published number needs a tolerance")

    def recorded(self, profile: str) -> str:
        return self.verdict_full if profile == "full" and self.verdict_full else self.verdict

    def _holds(self, estimate: Estimate) -> bool | None:
        """Whether one measurement bears the claim out; None if noise could explain either way."""
        (value, error), tolerance = estimate, self.tolerance or 0.0
        assert self.published is not None
        if isinstance(value, bool):
            return value is self.published
        if self.published is True:  # an effect, which counts only if it exceeds the tolerance
            return value > 0 if abs(value) > tolerance + 2 * error else None
        if self.compare == "within":
            return abs(value - self.published) <= tolerance + 2 * error
        margin = tolerance + (value - self.published) * (1 if self.compare == "at least" else -1)
        return None if abs(margin) < 2 * error else margin >= 0

    def judge(self, obtained: Obtained) -> str:
        """The verdict on `obtained`. It never looks at the one on record."""
        if self.timing:
            return "measured"
        if obtained.estimate is None or self.published is None or not self.comparable:
            return "not checkable"
        tried = (obtained.estimate, *obtained.sweep)
        holds, *others = {self._holds(estimate) for estimate in tried}
        if others:  # the verdict turns on what the paper leaves open
            return "not checkable"
        if holds is None:
            return "inconclusive"
        if not holds:
            values = [estimate.value for estimate in tried]
            passed_over = self.published is not True and min(values) < self.published < max(values)
            return "not checkable" if passed_over else "differs"
        if obtained.control is None:
            return "inconclusive" if self.about == "method" else "reproduced"
        level = obtained.lead and abs(obtained.lead.value) <= 2 * obtained.lead.error
        return "inconclusive" if level or self._holds(obtained.control) else "reproduced"

    def text(self, value: Value, *, exact: bool = False, unit: bool = True) -> str:
        """`value` with its unit, rounded to `decimals` unless `exact`."""
        if value is None:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        tiny = 0 < abs(self.published or 0) < 10.0**-self.decimals
        form = "g" if exact or math.isinf(value) else ".1e" if tiny else f"z.{self.decimals}f"
        return f"{value:{form}} {self.unit if unit else ''}".strip()


@dataclass(frozen=True)
class Paper:
    """A whole ``claims.yml``."""

    title: str
    items: dict[str, str]
    claims: dict[str, Claim]


def read_paper(book: Book, name: str) -> Paper | None:
    """The claims of chapter `name`, or None if it reproduces no paper."""
    path = book.root / "figures" / name / "claims.yml"
    if not path.exists():
        return None
    content: dict[str, Any] = read_yaml(path, CLAIMS_VERSION)
    if missing := {"title", "items", "claims"} - content.keys():
        raise BookError(f"{path} lacks {', '.join(sorted(missing))}.")
    claims: dict[str, Claim] = {}
    for entry in content["claims"]:
        try:
            claim = Claim(**entry)
            if claim.id in claims:
                raise ValueError("its id is used twice")
            if claim.item not in content["items"]:
                raise ValueError(f"its item {claim.item} is not under items")
        except (TypeError, ValueError) as error:
            raise BookError(f"{path}, claim {entry.get('id')}: {error}.") from None
        claims[claim.id] = claim
    return Paper(content["title"], content["items"], claims)
