"""What a run obtained for one claim, with what could show it to be empty."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks


@dataclass(frozen=True)
class Evidence:
    """A measurement, beside its control and the range that the paper leaves open.

    Each entry is a truth value, a number, or a 1-D array with one number for each Monte Carlo
    trial, which stands for its mean and standard error. For a claim that is a statement
    (``published: true``), a number is the effect that is claimed to be positive.

    Parameters
    ----------
    value : bool, float or 1-D array
        With the paper's method, at the paper's settings.
    control : bool, float or 1-D array, optional
        The same measurement with the method taken away. Trials are paired with those of `value`.
    sweep : sequence, optional
        The same measurement over the plausible values of whatever the paper leaves open.

    Examples
    --------
    >>> gain_db = bb.publish.Evidence([2.1, 1.8, 2.4], control=[0.1, -0.2, 0.0], sweep=[1.2, 2.9])
    """

    value: ArrayLike
    control: ArrayLike | None = None
    sweep: Sequence[ArrayLike] = ()


class Estimate(NamedTuple):
    value: bool | float
    error: float = 0.0


def _estimate(name: str, entry: ArrayLike) -> Estimate:
    if isinstance(entry, bool | np.bool_):
        return Estimate(bool(entry))
    trials = np.atleast_1d(checks.finite_array(name, entry, float, (0, 1)))
    if not trials.size:
        raise ValueError(f"{name} is empty; expected a number for each trial.")
    error = trials.std(ddof=1) / np.sqrt(trials.size) if np.ptp(trials) else 0.0
    return Estimate(float(trials.mean()), float(error))


class Obtained(NamedTuple):
    """`Evidence` in summary. `lead` is the value less the control, if it has a spread."""

    estimate: Estimate | None = None
    control: Estimate | None = None
    lead: Estimate | None = None
    sweep: tuple[Estimate, ...] = ()

    @classmethod
    def of(cls, name: str, given: Evidence | ArrayLike | None) -> "Obtained":
        if given is None:
            return cls()
        evidence = given if isinstance(given, Evidence) else Evidence(given)
        estimate, control, lead = _estimate(name, evidence.value), None, None
        if evidence.control is not None:
            control = _estimate(f"the control of {name}", evidence.control)
            if np.shape(evidence.value) == np.shape(evidence.control) != ():
                lead = _estimate(name, np.subtract(evidence.value, evidence.control, dtype=float))
            elif error := float(np.hypot(estimate.error, control.error)):
                lead = Estimate(estimate.value - control.value, error)
        sweep = tuple(_estimate(f"the sweep of {name}", entry) for entry in evidence.sweep)
        return cls(estimate, control, lead, sweep)

    def saved(self) -> Any:
        """For JSON: a bare value where that is all there is."""
        if self.estimate and self != Obtained(Estimate(self.estimate.value)):
            return self._asdict()
        return self.estimate and self.estimate.value

    @classmethod
    def loaded(cls, saved: Any) -> "Obtained":
        if not isinstance(saved, dict):
            return cls.of("a saved value", saved)
        *singles, sweep = (saved[name] for name in cls._fields)
        estimate, control, lead = (pair and Estimate(*pair) for pair in singles)
        return cls(estimate, control, lead, tuple(Estimate(*pair) for pair in sweep))
