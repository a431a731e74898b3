"""A chapter's side of the book: it shows each result and hands it in."""

import ast
import base64
import inspect
import json
import os
import pkgutil
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import ArrayLike

from ..plots.style import COLOURS, png, use_style
from .book import PROFILES, Book, agree
from .claims import HANDED_IN, item_label, read_paper
from .evidence import Evidence, Obtained
from .tables import as_text, csv_table, digest, markdown_table
from .verdicts import central_table, claims_table

WARNING = "> **Warning.** "
_MOVED = {  # released chapters list these, and readers keep copies of them
    r"(synthesis\.)admm|(selection\.)(?:steps|relaxed)|(fda\.)alternating": r"\1\2\3paper",
    r"(deconvolution\.)(?:coherent|prior|kernels(?=\.block))": r"\1paper",
    r"(deconvolution\.)slices": r"\1problem",
    r"(capon|selection|deconvolution|fda)\.(admm|tree|bound|kernels|posterior)": r"\1.fast.\2",
}
_CHANGED = "Changed parameters: not the book's run"
OUTPUTS: ContextVar[list[Any]] = ContextVar("outputs")  # if set, it takes IPython's place


def _display(bundle: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    if (outputs := OUTPUTS.get(None)) is not None:
        outputs.append({"data": bundle, "metadata": metadata or {}})
    else:
        from IPython.display import display

        display(bundle, raw=True, metadata=metadata or {})


class Chapter:
    """Shows a chapter's results and, during a build, saves them.

    Creating one switches Matplotlib to the book's style. Outside ``beambook build`` and
    ``beambook figures`` nothing is written. If a parameter is not that of a profile, every
    figure and table says so.

    Parameters
    ----------
    name : str
        The chapter's file name without ``.md``.
    variables : dict
        The notebook's ``globals()``, from which the parameters are read.
    """

    def __init__(self, name: str, variables: Mapping[str, Any]) -> None:
        self._name, self._variables = name, variables
        self._book = Book.find()
        self._paper = read_paper(self._book, name)
        self._obtained: dict[str, Obtained] = {}
        self._profiles = [self._book.parameters(name, p) for p in PROFILES if self._paper]
        self._out = Path(folder) if (folder := os.environ.get("BEAMBOOK_OUT")) else None
        use_style()

    @property
    def folder(self) -> Path:
        """The chapter's committed folder under ``figures``, for records that it reads."""
        return self._book.root / "figures" / self._name

    def _changed(self) -> bool:
        """Whether this chapter reproduces a paper, and runs with other parameters."""
        return bool(self._paper) and not any(agree(self._variables, p) for p in self._profiles)

    def _save(self, file: str, content: bytes) -> None:
        if self._out:
            (self._out / file).write_bytes(content)

    def _open(self, item: str, caption: str) -> str:
        """Set the anchor that links point to, and return the whole caption."""
        if not re.fullmatch(r"[a-z][a-z0-9-]*", item):
            raise ValueError(f"item is {item!r}; expected lower-case letters, digits and hyphens.")
        _display({"text/html": f'<span class="item-anchor" id="item-{item}"></span>'})
        label = f"**{item_label(item)}.** " if item_label(item) else ""
        warning = f" **{_CHANGED}.**" if self._changed() else ""
        return (
            f'<div class="item-caption">\n\n{label}{" ".join(caption.split())}{warning}\n\n</div>'
        )

    def say(self, text: str) -> None:
        """Show Markdown. This is how numbers from the run reach the prose."""
        _display({"text/markdown": inspect.cleandoc(text)})

    @contextmanager
    def warnings_shown(self) -> Iterator[None]:
        """Put the warnings of a ``with`` block on the page, each once. Others fail the build."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield
        for text in dict.fromkeys(str(warning.message) for warning in caught):
            self.say(WARNING + as_text(text))

    def code(self, name: str) -> None:
        """Show a function of the library, such as ``"model.shrink.soft_threshold"``."""
        for old, new in _MOVED.items():
            name = re.sub(rf"^(?:{old})(?=\.)", new, name)
        source = textwrap.dedent(inspect.getsource(pkgutil.resolve_name(f"beambook.{name}")))
        lines, function = source.splitlines(), ast.parse(source).body[0]
        assert isinstance(function, ast.FunctionDef | ast.ClassDef)
        first = function.body[0]
        if ast.get_docstring(function) and (first.end_lineno or 0) - first.lineno > 4:
            lines[first.lineno - 1 : first.end_lineno] = [lines[first.lineno - 1] + '"""']
        listing = "\n".join([f"# beambook.{name}", *lines])
        _display({"text/markdown": f"```python\n{listing}\n```"})

    def figure(
        self,
        item: str,
        fig: Figure,
        caption: str,
        *,
        data: Mapping[str, ArrayLike] | None,
        uncompared: Mapping[str, ArrayLike] | None = None,
        digits: int = 3,
    ) -> None:
        """Show a figure, and save it with its numbers.

        Parameters
        ----------
        item : str
            ``"fig07"`` for the paper's Fig. 7; a word such as ``"mismatch"`` for one of ours.
        fig : Figure
        caption : str
            Markdown.
        data : dict of arrays, or None
            The numbers behind the picture; None for a schematic. They are saved beside it, and
            nbval compares a digest of them, since it cannot compare pictures.
        uncompared : dict of arrays, optional
            Numbers that are only saved: run times, and results that round-off decides.
        digits : int
            The digest's precision, counted from each array's largest entry.
        """
        text = self._open(item, caption)
        compared = {name: np.asarray(values) for name, values in (data or {}).items()}
        if self._changed():
            if isinstance(engine := fig.get_layout_engine(), ConstrainedLayoutEngine):
                engine.set(rect=(0, 0.05, 1, 0.95))  # room for the mark
            fig.text(0.995, 0.005, _CHANGED, ha="right", color=COLOURS["red"], fontsize=8)
        picture = png(fig)
        self._save(f"{item}.png", picture)
        others = {name: np.asarray(values) for name, values in (uncompared or {}).items()}
        self._save_numbers(item, compared | others)
        alt = re.sub(r"<[^>]*>|[*`$\\]", "", " ".join(caption.split())).split(". ")[0]
        _display(
            {
                "image/png": base64.b64encode(picture).decode(),
                "text/plain": digest(compared, digits),
            },
            {"image/png": {"alt": alt}},
        )
        _display({"text/markdown": text})

    def _save_numbers(self, item: str, arrays: dict[str, np.ndarray]) -> None:
        if not (self._out and arrays):
            return
        columns = all(a.ndim == 1 and a.dtype.kind != "c" for a in arrays.values())
        if columns and len({len(a) for a in arrays.values()}) == 1:
            rows = ([f"{x:.7g}" for x in row] for row in zip(*arrays.values(), strict=True))
            self._save(f"{item}.csv", csv_table(list(arrays), rows).encode())
        else:
            single = {"f": np.float32, "c": np.complex64}
            small: Any = {k: a.astype(single.get(a.dtype.kind, a.dtype)) for k, a in arrays.items()}
            np.savez_compressed(self._out / f"{item}.npz", **small)

    def table(
        self, item: str, header: Sequence[str], rows: Iterable[Sequence[Any]], caption: str
    ) -> None:
        """Show a table and save it as CSV. Give numbers as text, rounded as they should read."""
        rows = list(rows)
        text = self._open(item, caption)
        self._save(f"{item}.csv", csv_table(header, rows).encode())
        _display({"text/markdown": f"{text}\n\n{markdown_table(header, rows)}"})

    def sound(self, item: str, samples: np.ndarray, sample_rate: float, caption: str) -> None:
        """Save a signal as a WAV file that peaks at 0.9, and give its scale after `caption`.

        Complex samples become two channels, I and Q.
        """
        import soundfile

        text, rate = self._open(item, caption), round(sample_rate)
        if not 1 <= rate < 2**28:
            raise ValueError(f"a WAV file cannot hold {sample_rate:g} samples a second.")
        if np.iscomplexobj(samples):
            samples = np.column_stack([samples.real, samples.imag])
        scale = float(f"{max(samples.max(), -samples.min()) / 0.9 or 1.0:.4g}")
        if self._out:
            kind = "WAV" if samples.size < 10**9 else "RF64"
            scaled = np.divide(samples, scale, out=np.empty(samples.shape, np.float32))
            soundfile.write(self._out / f"{item}.wav", scaled, rate, "FLOAT", format=kind)
        rounded = f" Its header rounds the rate to {rate:,} Hz." if rate != sample_rate else ""
        self.say(
            f"{text}\n\nMultiply the file's samples by {scale:g} for their true size.{rounded}"
        )

    def central_claims(self) -> None:
        """Show the paper's central claims with their verdicts, which the build confirms."""
        known = self._paper.claims.values() if self._paper else ()
        full = len(self._profiles) > 1 and not agree(self._variables, self._profiles[0])
        table = central_table(known, "full" if full and not self._changed() else "default")
        _display({"text/markdown": table})

    def claims(self, **obtained: Evidence | ArrayLike | None) -> None:
        """Hand in what the run obtained for claims of ``claims.yml``, by id, and show the verdicts.

        A value is an :class:`Evidence`, or only its first entry, or None if there is nothing to
        compare.
        """
        known = self._paper.claims if self._paper else {}
        for key, value in obtained.items():
            if key not in known:
                raise ValueError(f"claims.yml has no claim {key!r}; it has {', '.join(known)}.")
            published = known[key].published
            if known[key].about and isinstance(value, bool | np.bool_) and type(published) is int:
                value = None  # a released copy of a chapter says yes or no, where we ask how much
            found = Obtained.of(f"claim {key}", value)
            for estimate in filter(None, (found.estimate, found.control, *found.sweep)):
                free = published is None or published is True  # a statement may get an effect
                if not free and isinstance(estimate.value, bool) != (published is False):
                    raise ValueError(
                        f"claim {key} received {estimate.value!r}; expected the like of "
                        f"{published!r}."
                    )
            self._obtained[key] = found
        self._save(
            HANDED_IN, json.dumps({k: v.saved() for k, v in self._obtained.items()}).encode()
        )
        pairs = [(known[key], self._obtained[key]) for key in obtained]
        _display({"text/markdown": claims_table(pairs, judged=not self._changed())})
