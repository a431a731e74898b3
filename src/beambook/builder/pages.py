"""The parts of pages that a build writes: the scorecard and the collected errata."""

import re
from collections import Counter
from collections.abc import Mapping

from ..publish.claims import VERDICTS, read_paper
from ..publish.tables import markdown_table
from ..publish.verdicts import central_table, claims_table
from .project import Project
from .reproduce import Run
from .scorecard import handed_in

_PARTS = {
    "method": "The method",
    "setting": "The setting",
    None: "Claims",
    "ours": "Our own results",
}


def central(project: Project, profile: str) -> str:
    """Every paper's central claims. A build that runs the chapters has confirmed the verdicts."""
    sections = []
    for name in project.chapters():
        paper = read_paper(project, name)
        if paper and (table := central_table(paper.claims.values(), profile, name)):
            sections += [f"**{{doc}}`{name}`**", table]
    return "\n\n".join(sections)


def scorecard(project: Project, runs: Mapping[str, Run]) -> str:
    summary, sections = [], []
    for name in project.chapters():
        paper, run = read_paper(project, name), runs.get(name)
        if paper is None:
            continue
        sections.append(f"## {paper.title}")
        if run is None or run.rows is None:
            sections.append("This build did not run the chapter with the book's parameters.")
            continue
        link, obtained = f"{{doc}}`{name}`", handed_in(run.job.figures)
        sections.append(f"From {link}, in the `{run.profile}` profile.")
        for about, heading in _PARTS.items():
            pairs = [(c, obtained[key]) for key, c in paper.claims.items() if c.about == about]
            pairs.sort(key=lambda pair: VERDICTS.index(pair[0].judge(pair[1])))
            if not pairs:
                continue
            if about != "ours":  # these never count for or against a paper
                counts = Counter(claim.judge(found) for claim, found in pairs)
                summary.append([link, about or "all", *(counts[v] for v in VERDICTS)])
            sections += [f"### {heading}", claims_table(pairs, page=name)]
    header = ["Chapter", "About", *(verdict.capitalize() for verdict in VERDICTS)]
    return "\n\n".join(([markdown_table(header, summary)] if summary else []) + sections)


def errata(project: Project) -> str:
    sections = []
    for name in project.chapters():
        text = project.source(name).read_text("utf-8")
        span = re.search(r"(?s)<!-- errata -->(.*)<!-- /errata -->", text)
        if span and (paper := read_paper(project, name)):
            sections += [f"## {paper.title}", f"From {{doc}}`{name}`.", span[1].strip()]
    return "\n\n".join(sections)
