"""Faults that a fit cannot see, since they look like a good wave. Each gives a message, or none."""

from dataclasses import replace

import numpy as np

from ..model.checks import option
from .channels import Trial
from .fit import Coherence
from .grids import Space
from .search import Answer, Search
from .spectra import phases

BY_PHASE = option("weighting", "phase")
IN_MM = option("unit", "mm")


def leak(search: Search, answer: Answer) -> str:
    found = search.leak
    if found.share < 0.3:
        return ""
    about = round(found.frequency_hz, 0 if found.frequency_hz > 20 else 3)
    cure = f"longer frames with {option('frame_length', found.cure)}" if found.cure else ""
    return (
        f"Something loud near {about:.10g} Hz, such as hum, leaks into the band: it is "
        f"{10 * np.log10(found.share):+.0f} dB against the band's own power, and may move the "
        f"peak. Use {cure or 'a band that is farther from it'}."
    )


def offset(search: Search, answer: Answer) -> str:
    """A constant in I/Q samples. It is let pass if it is a wave, as a carrier on tune would be."""
    spectra, coherence = answer.spectra, answer.coherence
    constant = spectra.constant
    if constant is None or spectra.n_frames < 4:
        return ""
    if (share := np.vdot(constant, constant).real / spectra.channel_power.sum()) < 0.03:
        return ""
    # The factor leaves more than round-off on the diagonal if the constant is all there is.
    varying = spectra.covariances - (1 - 1e-9) * constant[:, :, None] * constant[:, None].conj()
    np.einsum("fii->fi", varying)[:] += 1e-6 * np.abs(constant) ** 2
    rest = Trial.of(search, Coherence.of(replace(spectra, covariances=varying, weighted=varying)))
    if rest.heard:
        if not search.apart(rest.place, answer.places[:, :1], rest.coherence):
            return ""
        without = f"Without it the peak is at {search.grid.name(rest.place[:, 0])}."
    else:
        tuned = np.abs(constant).sum(axis=1).argmax()
        pattern = constant[tuned] / np.linalg.norm(constant[tuned])
        as_wave = np.abs(pattern.conj() @ coherence.waves(search.grid, answer.places)[tuned]).max()
        if as_wave**2 > 0.95 and abs(pattern.sum()) ** 2 < 0.999 * len(pattern):
            return ""
        without = "Without it there is no source."
    return (
        f"A constant offset in the I/Q samples holds {share:.0%} of the band's power. {without} "
        "Unless it is a carrier exactly on tune, subtract samples.mean(axis=0), or choose a band "
        f"that leaves out {search.recording.carrier_hz:.10g} Hz."
    )


def click(search: Search, answer: Answer) -> str:
    """The loudest frame holds one instant that is the same on all channels, and moves the peak."""
    loudest = phases(answer.spectra.loudest)
    if search.weighting != "power" or answer.spectra.n_frames < 16 or len(loudest) < 3:
        return ""
    in_time = np.abs(np.fft.ifft(loudest.mean(axis=1), 8 * len(loudest)))  # through the frame
    if in_time.max() < 0.8 / 8:
        return ""
    rest = Trial.of(search, Coherence.of(search.spectra(answer.span, phase=True)))
    # The click's own two frames are still there, each with the weight of any other.
    by_click = 2 * (rest.coherence.n_live - 1) / answer.spectra.n_frames
    heard = rest.heard and rest.coherence.weights @ rest.explained > 3 * by_click
    if heard and not search.apart(rest.place, answer.places[:, :1], rest.coherence, 0.5):
        return ""
    late_s = (in_time.argmax() / len(in_time) - 0.5) * search.length / search.recording.sample_rate
    when_s = answer.spectra.loudest_s + late_s
    without = "The rest holds no source"
    if heard:
        without = f"The rest comes from {search.grid.name(rest.place[:, 0])}"
    return (
        f"A click near {when_s:z.3f} s reaches all channels at once, as an "
        f"electrical fault does, and pulls the peak. {without}. Cut it out, or use {BY_PHASE}."
    )


def diffuse(search: Search, answer: Answer) -> str:
    """Noise from all around is coherent between close sensors, and so makes a peak."""
    coherence, grid = answer.coherence, search.grid
    each = np.flatnonzero(coherence.frequencies_hz * search.gap_m < 0.75 * grid.speed)
    if not answer.heard or coherence.weights[each].sum() < 0.5:
        return ""
    each = each[np.argsort(-coherence.weights[each])[: max(4, 2**15 // len(grid.sensors) ** 2)]]
    pairs = np.nonzero(np.triu(np.outer(coherence.live, coherence.live), 1))
    waves = coherence.waves(grid, answer.places)[each] * np.sqrt(coherence.n_live)
    wave = waves[:, pairs[0]] * waves[:, pairs[1]].conj()
    seen = coherence.matrices[each][:, pairs[0], pairs[1]]
    cycles = np.outer(coherence.frequencies_hz[each], grid.distances_m[pairs] / grid.speed)
    field = np.sinc(2 * cycles)
    field /= np.linalg.norm(field, axis=1, keepdims=True) + 1e-30
    by_field = np.vecdot(field, seen.real)
    by_wave = np.einsum("fps,fp->fs", wave.conj(), seen).real
    if np.sum(np.maximum(by_wave, 0) ** 2, axis=0).max() / len(pairs[0]) > np.sum(by_field**2):
        return ""
    by_chance = seen.size / coherence.n_frames
    if np.sum(by_field**2) < 0.7 * (np.vdot(seen, seen).real - by_chance):
        return ""
    wave = wave - field[..., None] * np.einsum("fp,fps->fs", field, wave.real)[:, None]
    beyond = np.einsum("fps,fp->s", wave.conj(), seen).real
    # Errors in the sensors' phases turn a little of the field into what looks like a wave.
    variance = np.sum(np.abs(wave) ** 2, axis=(0, 1)) * (1 + np.mean(by_field)) / coherence.n_frames
    if (beyond > 4 * np.sqrt(variance)).any():
        return ""
    return (
        "No source stands out at the peak: noise from all around, as in a crowd or a hall, could "
        "give it alone. Try a higher band, where the sensors are farther apart in wavelengths."
    )


def size(search: Search, answer: Answer, fits: bool) -> str:
    """An array that is absurd in wavelengths. A sparse one is believed if long delays fit it."""
    grid, centre_hz = search.grid, answer.coherence.centre_hz
    across, gap = (
        search.aperture * search.top_hz / grid.speed,
        search.gap_m * centre_hz / grid.speed,
    )
    if across < 0.02:
        return (
            f"The array is {search.aperture:.3g} m, only {across:.2g} wavelengths, across: too "
            "small to tell directions. Check the speed, the band and the positions' unit. Latitude "
            "and longitude are not metres: name such columns lat and lon."
        )
    delays = np.ptp(grid.paths(answer.places[:, :1])[0]) * grid.speed / search.aperture
    if gap < 3 or (fits and delays > 0.04):
        return ""
    return (
        f"The array is {search.aperture:.4g} m across, and neighbours are {gap:,.0f} wavelengths "
        f"apart{', yet the wave reaches them all almost at once' if fits else ''}. If the "
        f"positions are not in metres, give their unit, such as {IN_MM}. Check the speed too."
    )


def grating_lobe(search: Search, answer: Answer) -> str:
    """Another peak whose waves are those of a source, over the band that made the map."""
    grid, coherence = search.grid, answer.coherence
    here, there = (grid.features(p, search.top_hz) for p in (answer.places, answer.rivals))
    elsewhere = np.linalg.norm(here[:, None] - there, axis=2) > 1.5
    sources, rivals = (coherence.waves(grid, p) for p in (answer.places, answer.rivals))
    weights = np.maximum(answer.bin_power, 0) + 1e-300
    if search.weighting != "power":
        weights = np.broadcast_to(coherence.weights[:, None], weights.shape)
    gain = np.abs(sources.conj().swapaxes(1, 2) @ rivals) ** 2
    likeness = np.einsum("fs,fsr->sr", weights / weights.sum(axis=0), gain) * elsewhere
    source, rival = np.unravel_index(likeness.argmax(), likeness.shape)
    if likeness.max() < max(0.8, answer.fit - 0.03):
        return ""
    return (
        f"Grating lobes: over the whole band the array confuses "
        f"{grid.name(answer.places[:, source])} with {grid.name(answer.rivals[:, rival])}, so "
        "either may be false. A wider band or lower frequencies tell them apart."
    )


def long_steps(search: Search, answer: Answer) -> str:
    grid = search.grid
    steps = grid.steps(answer.coherence.centre_hz)
    if not isinstance(grid, Space) or steps.max() < 2.5:
        return ""
    return (
        f"The grid's steps in {'xyz'[steps.argmax()]} are so long that a source could fall between "
        f"its points. Take steps of {np.diff(grid.axes[steps.argmax()]).max() / steps.max():.2g} m."
    )


def edge(search: Search, answer: Answer) -> str:
    grid, place = search.grid, answer.places[:, 0]
    if not isinstance(grid, Space) or not grid.on_edge(place).any():
        return ""
    axis = int(grid.on_edge(place).argmax())
    return (
        f"The strongest peak lies on the grid's edge, at {'xyz'[axis]} = {place[axis]:.4g} m, so "
        "the source may be beyond it. Widen the grid."
    )
