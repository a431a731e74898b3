"""The parts of pages that a build writes: the scorecard and the collected errata."""

import re
from collections import Counter
from collections.abc import Mapping

from ..publish.claims import VERDICTS, claims_table, read_paper
from ..publish.tables import markdown_table
from .project import Project
from .reproduce import Run
from .scorecard import handed_in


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
        counts = Counter(row["verdict"] for row in run.rows["claims"])
        link = f"{{doc}}`{name}`"
        summary.append([link, len(run.rows["items"]), *(counts[v] for v in VERDICTS)])
        obtained = handed_in(run.job.figures)
        pairs = [(claim, obtained[key]) for key, claim in paper.claims.items()]
        pairs.sort(key=lambda pair: VERDICTS.index(pair[0].judge(pair[1])))
        sections += [
            f"From {link}, in the `{run.profile}` profile.",
            claims_table(pairs, page=name),
        ]
    header = ["Chapter", "Figures and tables", *(verdict.capitalize() for verdict in VERDICTS)]
    return "\n\n".join(([markdown_table(header, summary)] if summary else []) + sections)


def errata(project: Project) -> str:
    sections = []
    for name in project.chapters():
        text = project.source(name).read_text("utf-8")
        span = re.search(r"(?s)<!-- errata -->(.*)<!-- /errata -->", text)
        if span and (paper := read_paper(project, name)):
            sections += [f"## {paper.title}", f"From {{doc}}`{name}`.", span[1].strip()]
    return "\n\n".join(sections)
