"""A book of one small chapter, on which the commands run in seconds."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
CHAPTER = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---

# Toy

```{code-cell} ipython3
:tags: [parameters]

n_sensors = 8  # how many
trials = 3
scale = 1.0
```

```{code-cell} ipython3
import numpy as np
import beambook as bb
from beambook.publish import Chapter, measured, monte_carlo

chapter = Chapter("toy", globals())
angles = np.linspace(-90, 90, 721)
scan = bb.Array.line(n_sensors, 0.5).steering(angles, wavelength=1.0)
level = bb.pattern_db(np.ones(n_sensors), scan, normalise=True).clip(-60)
```

```{code-cell} ipython3
chapter.figure("fig01", bb.plots.pattern(angles, level).figure, "A beam.", data={"level": level})
chapter.say(f"It took {measured(np.random.default_rng().random(), 6)} s.")
chapter.claims(sidelobe=bb.sidelobe_level_db(level))
# more
```
"""
CLAIM = {"id": "sidelobe", "item": "fig01", "claim": "Sidelobes", "published": -13, "tolerance": 1}


class Toy:
    def __init__(self, folder):
        self.root, self.out = folder / "project", folder / "out"
        self.chapter, self.claims = self.root / "book/toy.md", self.root / "figures/toy/claims.yml"
        for name in ("book", "figures/toy", "tests/stored"):
            (self.root / name).mkdir(parents=True)
        for name in ("book/static", "book/references.bib"):
            copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
            copy(ROOT / name, self.root / name)
        config = yaml.safe_load((ROOT / "_config.yml").read_text())
        toc = {"format": "jb-book", "root": "book/welcome"}
        claims = {"title": "A toy", "items": {"fig01": "A beam"}}
        for name, content in {
            "_config.yml": config,
            "_toc.yml": toc | {"parts": [{"caption": "All", "chapters": [{"file": "book/toy"}]}]},
            "figures/toy/claims.yml": claims
            | {"version": 1, "claims": [CLAIM | {"verdict": "reproduced"}]},
            "figures/toy/full.yml": {"version": 1, "parameters": {"trials": 6}},
        }.items():
            (self.root / name).write_text(yaml.safe_dump(content))
        (self.root / "book/welcome.md").write_text("# Welcome\n\n<!-- the scorecard -->\n")
        self.chapter.write_text(CHAPTER)
        self.environment = os.environ | {"BEAMBOOK_PROJECT": str(self.root)}

    def edit(self, file, old, new):
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def command(self, *arguments):
        return [sys.executable, "-m", "beambook.cli", *map(str, arguments), "--out", str(self.out)]

    def run(self, *arguments):
        command = self.command(*arguments)
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
