"""The scorecard: every item made, every verdict computed and held against the record."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .claims import Claim, Obtained, Paper, item_label
from .project import BookError
from .tables import markdown_table
from .timing import measured

SCORECARD_VERSION = 1
HANDED_IN = "obtained.json"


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


def handed_in(folder: Path) -> dict[str, Obtained]:
    """What the chapter that wrote `folder` obtained, by claim id."""
    file = folder / HANDED_IN
    return json.loads(file.read_text("utf-8")) if file.exists() else {}


def score(name: str, paper: Paper, folder: Path, profile: str) -> dict[str, list[dict[str, Any]]]:
    """The scorecard's rows for one run of a chapter. It fails unless they match the record."""
    problems, items, claims = [], [], []
    for item in paper.items:
        file = next((f for f in (f"{item}.png", f"{item}.csv") if (folder / f).exists()), None)
        if file is None:
            problems.append(f"{item} is listed in claims.yml but was not made")
        items.append({"paper": name, "item": item, "file": f"figures/{name}/{file}"})
    obtained = handed_in(folder)
    for key, claim in paper.claims.items():
        if key not in obtained:
            problems.append(f"claim {key} was not handed in")
            continue
        verdict = claim.judge(obtained[key])
        if verdict != claim.recorded(profile):
            problems.append(
                f"claim {key} is now '{verdict}' (published {claim.published}, obtained "
                f"{obtained[key]}), but claims.yml records '{claim.recorded(profile)}'"
            )
        claims.append(
            {
                "paper": name,
                "item": claim.item,
                "id": key,
                "claim": claim.claim,
                "published": claim.published,
                "obtained": obtained[key],
                "unit": claim.unit,
                "tolerance": claim.tolerance,
                "verdict": verdict,
                "reason": claim.reason,
            }
        )
    if problems:
        raise BookError(f"{name} fails its scorecard:\n  " + "\n  ".join(problems))
    return {"items": items, "claims": claims}
