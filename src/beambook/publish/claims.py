"""What a paper published, and the verdict on what a chapter obtained."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .book import Book, BookError, read_yaml
from .tables import markdown_table
from .timing import measured

CLAIMS_VERSION = 1
HANDED_IN = "obtained.json"
VERDICTS = ("reproduced", "differs", "not checkable", "measured")
Obtained = bool | float | None


def item_label(item: str) -> str:
    """``fig07`` is "Fig. 7" and ``table2`` is "Table 2". Any other name is none of the paper's."""
    for prefix, word in (("fig", "Fig."), ("table", "Table")):
        if item.startswith(prefix) and item[len(prefix) :].isdigit():
            return f"{word} {int(item[len(prefix) :])}"
    return ""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One entry under ``claims`` in ``claims.yml``. `verdict` is the one on record."""

    id: str
    item: str
    claim: str
    verdict: str
    published: Obtained = None
    unit: str = ""
    tolerance: float | None = None
    compare: str = "within"
    decimals: int = 2
    timing: bool = False
    comparable: bool = True
    verdict_full: str | None = None
    reason: str = ""

    def __post_init__(self) -> None:
        recorded = {self.verdict, self.verdict_full or self.verdict}
        if not recorded <= set(VERDICTS):
            raise ValueError(f"the verdict must be one of {', '.join(VERDICTS)}")
        if recorded & {"differs", "not checkable"} and not self.reason:
            raise ValueError("this verdict needs a reason")
        if self.compare not in ("within", "at least", "at most"):
            raise ValueError("compare must be within, at least or at most")
        if isinstance(self.published, str) or isinstance(self.tolerance, str):
            raise ValueError("published and tolerance must be numbers: write 1e-3 as 1.0e-3")
        numeric = self.published is not None and not isinstance(self.published, bool)
        if numeric and self.comparable and not self.timing and self.tolerance is None:
            raise ValueError("a published number needs a tolerance")

    def recorded(self, profile: str) -> str:
        return self.verdict_full if profile == "full" and self.verdict_full else self.verdict

    def judge(self, obtained: Obtained) -> str:
        """The verdict on `obtained`. It never looks at the one on record."""
        if self.timing:
            return "measured"
        if obtained is None or self.published is None or not self.comparable:
            return "not checkable"
        if isinstance(self.published, bool):
            return "reproduced" if obtained is self.published else "differs"
        excess = obtained - self.published
        miss = {"within": abs(excess), "at least": -excess, "at most": excess}[self.compare]
        return "reproduced" if miss <= (self.tolerance or 0.0) else "differs"

    def text(self, value: Obtained, *, exact: bool = False) -> str:
        """`value` with its unit, rounded to `decimals` unless `exact`."""
        if value is None:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        tiny = 0 < abs(self.published or 0) < 10.0**-self.decimals
        form = "g" if exact or math.isinf(value) else ".1e" if tiny else f"z.{self.decimals}f"
        return f"{value:{form}} {self.unit}".strip()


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


def claims_table(
    pairs: Iterable[tuple[Claim, Obtained]], *, judged: bool = True, page: str | None = None
) -> str:
    """Claims and verdicts as Markdown. With `page`, each row links to its item there."""
    rows = []
    for claim, obtained in pairs:
        verdict = claim.judge(obtained) if judged else "changed parameters"
        ours = claim.text(obtained)
        if claim.timing and obtained is not None:
            ours = f"{measured(obtained)} {claim.unit}"
        published = claim.text(claim.published, exact=True)
        if claim.compare != "within":
            published = f"{claim.compare} {published}"
        if claim.tolerance:
            published += f" (±{claim.tolerance:g})"
        text = claim.claim
        if page:
            label = item_label(claim.item) or "See"
            text = f'<a href="{page}.html#item-{claim.item}">{label}</a>: {text}'
        if claim.reason and judged:
            text += f' <span class="reason">{claim.reason}</span>'
        badge = f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>'
        rows.append([text, published, ours, badge])
    return markdown_table(["Claim", "Paper", "This run", "Verdict"], rows)
