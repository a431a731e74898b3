"""The scorecard: every item made, every verdict computed and held against the record."""

import json
from pathlib import Path
from typing import Any

from ..publish.book import BookError
from ..publish.claims import HANDED_IN, Paper
from ..publish.evidence import Obtained

SCORECARD_VERSION = 1


def handed_in(folder: Path) -> dict[str, Obtained]:
    """What the chapter that wrote `folder` obtained, by claim id."""
    file = folder / HANDED_IN
    saved = json.loads(file.read_text("utf-8")) if file.exists() else {}
    return {key: Obtained.loaded(value) for key, value in saved.items()}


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
        estimate, control, _, sweep = obtained[key]
        verdict, (value, error) = claim.judge(obtained[key]), estimate or (None, 0.0)
        if estimate and bool(claim.control) != bool(control):
            problems.append(f"claim {key} needs its control both in claims.yml and in the chapter")
        elif verdict != claim.recorded(profile):
            problems.append(
                f"claim {key} is now '{verdict}' (published {claim.published}, obtained "
                f"{value} ± {error:.2g}, control {control and control.value}), "
                f"but claims.yml records '{claim.recorded(profile)}'"
            )
        claims.append(
            {
                "paper": name,
                "item": claim.item,
                "id": key,
                "claim": claim.claim,
                "published": claim.published,
                "obtained": value,
                "unit": claim.unit,
                "tolerance": claim.tolerance,
                "verdict": verdict,
                "reason": claim.reason,
                "about": claim.about,
                "control": claim.control or None,
                "control_obtained": control and control.value,
                "standard_error": error,
                "sweep": [entry.value for entry in sweep],
                "central": claim.central or None,
            }
        )
    if problems:
        raise BookError(f"{name} fails its scorecard:\n  " + "\n  ".join(problems))
    return {"items": items, "claims": claims}
