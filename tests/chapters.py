"""Run a chapter's cells in this process, without drawing, and judge what they hand in.

``python tests/chapters.py NAME`` prints the rows; with ``--seeds 2 3`` it tries other seeds.
"""

import argparse
import os
import time
from contextlib import ExitStack
from unittest import mock

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["BEAMBOOK_WORKERS"] = "1"

from beambook.builder.project import Project
from beambook.publish.claims import read_paper

PROJECT = Project.find()
EVIDENCE = {"parameters", "setup", "evidence"}


def run(name, tags=None, report=lambda *_: None, **parameters):
    """The variables after the cells with any of `tags`, or after all but widgets and solutions."""
    variables = {"__name__": "__main__"}
    with ExitStack() as stack:
        for target in ("chapter.Chapter.figure", "chapter._display", "chapter.use_style"):
            stack.enter_context(mock.patch(f"beambook.publish.{target}"))
        cells = [cell for cell in PROJECT.notebook(name).cells if cell.cell_type == "code"]
        for number, cell in enumerate(cells, 1):
            has = set(cell.metadata.get("tags", []))
            solution = "hide-cell" in has and "fold" not in cell.metadata and not has & EVIDENCE
            if has & tags if tags else not (solution or "widget" in has):
                start = time.process_time()
                exec(compile(cell.source, f"{name}, code cell {number}", "exec"), variables)
                report(number, time.process_time() - start)
            if "parameters" in has:
                variables |= parameters
    return variables


def judged(name, tags=None, **options):
    """Each claim that was handed in, with what was obtained and its verdict."""
    obtained = run(name, tags, **options)["chapter"]._obtained
    claims = read_paper(PROJECT, name).claims
    return [(claims[key], found, claims[key].judge(found)) for key, found in obtained.items()]


def still_reproduced(name, **parameters):
    """The method's reproduced claims that survive whatever the caller has done to the library.

    It runs the cells tagged `parameters`, `setup` and `evidence`, which must hand all of them in.
    """
    verdicts = {claim.id: verdict for claim, _, verdict in judged(name, EVIDENCE, **parameters)}
    wanted = [
        claim.id
        for claim in read_paper(PROJECT, name).claims.values()
        if claim.about == "method" and claim.verdict == "reproduced"
    ]
    assert wanted and set(wanted) <= set(verdicts), set(wanted) - set(verdicts)
    return [key for key in wanted if verdicts[key] == "reproduced"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name")
    parser.add_argument("--seeds", type=int, nargs="+", default=[], help="print only the changes")
    parser.add_argument("--tags", nargs="+", default=[], help="only the cells with these tags")
    args = parser.parse_args()

    def report(number, seconds):
        if seconds > 2 and not args.seeds:
            print(f"code cell {number}: {seconds:.0f} CPU-s", flush=True)

    for changes in [{"seed": seed} for seed in args.seeds] or [{}]:
        rows = judged(args.name, set(args.tags), report=report, **changes)
        for claim, found, verdict in rows:
            note = f"  <-- on record: {claim.verdict}" if verdict != claim.verdict else ""
            if note or not changes:
                print(f"{claim.id}: {verdict} {found.saved()}{note}")
        print(f"{len(rows)} rows judged", changes or "", flush=True)


if __name__ == "__main__":
    main()
