"""Claims with their verdicts, as Markdown tables."""

from collections.abc import Iterable

from .claims import Claim, item_label
from .evidence import Estimate, Obtained
from .tables import markdown_table
from .timing import measured


def badge(verdict: str) -> str:
    return f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>'


def _aside(text: str) -> str:
    return f' <span class="reason">{text}</span>'


def _number(claim: Claim, estimate: Estimate | None) -> str:
    if estimate and claim.timing and not isinstance(estimate.value, bool):
        return f"{measured(estimate.value)} {claim.unit}"
    if estimate and estimate.error:
        spread = f"{claim.text(estimate.value, unit=False)} ± {claim.text(estimate.error)}"
        return spread.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}")
    return claim.text(estimate.value if estimate else None)


def _result(claim: Claim, obtained: Obtained) -> str:
    text = _number(claim, obtained.estimate)
    if obtained.estimate and obtained.sweep:
        values = [estimate.value for estimate in (obtained.estimate, *obtained.sweep)]
        low, high = (_number(claim, Estimate(end(values))) for end in (min, max))
        held = f"holds in {sum(values)} of {len(values)}"
        text += _aside(f"Range: {held if isinstance(values[0], bool) else f'{low} to {high}'}")
    if obtained.control:
        text += _aside(f"Control: {_number(claim, obtained.control)}")
    return text


def _linked(claim: Claim, text: str, page: str | None) -> str:
    if page is None:
        return text
    file = page and f"{page}.html"
    return f'<a href="{file}#item-{claim.item}">{item_label(claim.item) or "See"}</a>: {text}'


def claims_table(
    pairs: Iterable[tuple[Claim, Obtained]], *, judged: bool = True, page: str | None = None
) -> str:
    """Claims and verdicts. With `page`, each row links to its item there."""
    rows = []
    for claim, obtained in pairs:
        published = claim.text(claim.published, exact=True)
        if claim.compare != "within":
            published = f"{claim.compare} {published}"
        if claim.tolerance and claim.published is True:
            published += f" (by {claim.text(claim.tolerance, exact=True)})"
        elif claim.tolerance:
            published += f" (±{claim.tolerance:g})"
        text = _linked(claim, claim.claim, page)
        if claim.control:
            text += _aside(f"Control: {claim.control}")
        if claim.reason and judged:
            text += _aside(claim.reason)
        verdict = badge(claim.judge(obtained) if judged else "changed parameters")
        if claim.about:
            verdict += _aside("our result" if claim.about == "ours" else f"the {claim.about}")
        rows.append([text, published, _result(claim, obtained), verdict])
    return markdown_table(["Claim", "Paper", "This run", "Verdict"], rows)


def central_table(claims: Iterable[Claim], profile: str, page: str = "") -> str:
    """The paper's central claims in plain words, with the verdicts that a build must confirm."""
    rows = [
        [_linked(c, c.central, page) + _aside(c.finding), badge(c.recorded(profile))]
        for c in claims
        if c.central
    ]
    table = markdown_table(["The paper says", "We find"], rows)
    return f'<div class="central">\n\n{table}\n\n</div>' if rows else ""
