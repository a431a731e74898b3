"""Which of a file's variables hold the samples, their rate and their carrier."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from ..model.checks import option
from ..model.recording import Matrix, Stored, as_columns
from ..model.result import warn
from . import containers
from .units import squashed, words

_RATE = r"fs|sr|rate|srate|samp(?:le|ling)?(?:rate|freq|frequency)"
_CARRIER = r"fc|carrier(?:freq|frequency)?|cent(?:re|er)(?:freq|frequency)"
_HERTZ = {"hz": 1.0, "hertz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_SAMPLES = re.compile(r"samples|data|timedata|signals?|recording|audio|iq")
_QUADRATURE = {"i": "q", "re": "im", "real": "imag", "inphase": "quadrature"}


def combined(function: Callable[..., np.ndarray], *matrices: Matrix) -> Matrix:
    """`function` of matrices, which works row by row. If one is on disk, the result stays there."""
    if not any(isinstance(matrix, Stored) for matrix in matrices):
        return function(*matrices)
    first = function(*(matrix[:1] for matrix in matrices))

    def read(rows: slice, columns: slice) -> np.ndarray:
        return function(*(matrix[rows] for matrix in matrices))[:, columns]

    return Stored((len(matrices[0]), first.shape[1]), first.dtype, read)


def _field(name: str) -> str:
    return squashed(name.rpartition(".")[2])


def _frequency(variables: Mapping[str, Matrix], names: str, owner: str) -> float | None:
    """In Hz, the one value of the variables with these `names` that lie nearest to `owner`."""
    found: dict[str, set[float | None]] = {}
    for name, value in variables.items():
        named = re.fullmatch(f"(?:{names})([kmg]?hz)?", _field(name))
        if not named or value.size != 1 or value.dtype.kind not in "iuf":
            continue
        labels = (f"{squashed(name)}unit", f"{squashed(name)}units")
        stated = [
            str(v[:1] if v.ndim else v) for n, v in variables.items() if squashed(n) in labels
        ]
        scale = _HERTZ.get(squashed(stated[0]) if stated else named[1] or "hz")
        hertz = scale and scale * float(np.asarray(value).item())
        found.setdefault(name.rpartition(".")[0], set()).add(hertz)
    own = found.get(owner) or found.get(owner.rpartition(".")[0])
    values = own or set().union(*found.values())
    return values.pop() if len(values) == 1 else None


def _pairs(variables: Mapping[str, Matrix], names: list[str]) -> dict[str, list[str]]:
    """Real arrays of one shape that are named as I and Q are, under names like ``"I+Q"``."""
    real = {tuple(words(n)): n for n in names if variables[n].dtype.kind != "c"}
    pairs = {}
    for spelt, name in real.items():
        for at, word in enumerate(spelt):
            other = real.get((*spelt[:at], _QUADRATURE.get(word, ""), *spelt[at + 1 :]))
            if other and variables[other].shape == variables[name].shape:
                pairs[f"{name}+{other}"] = [name, other]
    return pairs


def _series(variables: Mapping[str, Matrix], names: list[str]) -> dict[str, list[str]]:
    """Vectors of one length that differ only by a number, in its order, under names like ch#."""
    groups: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: (len(name), name)):
        if variables[name].ndim == 1:
            groups.setdefault(re.sub(r"\d+(?=\D*$)", "#", name), []).append(name)
    return {
        name: group
        for name, group in groups.items()
        if len(group) > 1 and len({len(variables[member]) for member in group}) == 1
    }


def find_samples(
    variables: Mapping[str, Matrix], variable: str | None, channels_in: str | None
) -> tuple[Matrix, float | None, float | None]:
    """The samples with a column for each channel, and the rate and the carrier if it has them."""
    arrays = [n for n in containers.within(variables, None) if variables[n].size > 1]
    pairs, series = _pairs(variables, arrays), _series(variables, arrays)
    groups = pairs | series
    if variable in groups:
        chosen = variable
    else:
        names = [name for name in containers.within(variables, variable) if name in arrays]
        # Positions and a covariance often lie beside the samples.
        names = [
            n for n in names if not re.search(r"^(mic)?(pos|xyz|coord|geom|cov)", _field(n))
        ] or (names if variable else [])
        names = [name for name in names if variables[name].ndim > 1] or names
        whole = [key for key, group in groups.items() if set(group) <= set(names)]
        halves = {name for key in whole if key in pairs for name in pairs[key]}
        names = whole + [name for name in names if name not in halves]
        likely = [name for name in names if name in pairs or _SAMPLES.fullmatch(_field(name))]
        chosen = containers.choose(likely or names, variables, "samples", "recording-variable")
    members = groups.get(chosen, [chosen])
    each = [as_columns(variables[name], channels_in) for name in members]
    join = containers.joined if chosen in pairs else lambda *columns: np.hstack(columns)
    samples = combined(join, *each) if chosen in groups else each[0]
    for key, pair in pairs.items():
        if chosen in pair:
            both = option("variable", key, "recording-variable")
            warn(f"{chosen!r} is half of a pair of I and Q. Read both with {both}.")
    rate, carrier = (_frequency(variables, names, members[0]) for names in (_RATE, _CARRIER))
    return samples, rate, carrier
