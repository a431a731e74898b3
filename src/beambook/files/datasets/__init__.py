"""The folder of real recordings: filling it, and loading from it."""

import hashlib
import os
from collections.abc import Callable, Collection
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

from ...model import checks
from .loaders import LOADERS
from .origins import ORIGINS, File

_HOST = "https://raw.githubusercontent.com"
_TIMEOUT_S = 30


def folder() -> Path:
    """The folder named by BEAMBOOK_DATA, or else one in the user's cache. It may not exist."""
    if named := os.environ.get("BEAMBOOK_DATA"):
        return Path(named).expanduser().absolute()
    import pooch

    return Path(pooch.os_cache("beambook"))


def _data_files(names: Collection[str] = ()) -> dict[Path, File]:
    """The files of these data sets, or of all."""
    root, wanted = folder(), {LOADERS[name][0] for name in names}
    return {
        root / origin.folder / file.name: file
        for origin in ORIGINS
        if not wanted or origin.folder.partition("/")[0] in wanted
        for file in origin.files
        if not file.licence_name
    }


def _intact(path: Path, file: File) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == file.sha256


def named_in(source: str) -> list[str]:
    """The data sets whose names stand as strings in this source code."""
    return [name for name in LOADERS if f'"{name}"' in source or f"'{name}'" in source]


def available(names: Collection[str] = ()) -> bool:
    """Whether these data sets, or all, can be loaded. :func:`load_dataset` checks the contents."""
    if (not names or "adak-infrasound" in names) and not find_spec("obspy"):
        return False
    return all(path.is_file() for path in _data_files(names))


def _fetch(url: str, target: Path, sha256: str) -> str | None:
    """Download one file, or say why not. It gets its name only once its checksum is right."""
    import pooch
    import requests

    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_S, chunk_size=2**16)
        pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent, downloader=downloader)
    except requests.HTTPError as error:
        return f"the server answered {str(error).partition(' for url')[0]}"
    except requests.RequestException as error:
        raise OSError(
            f"cannot download {url}: the connection failed ({type(error).__name__}). Check the "
            "network and run `beambook data` again. The files that arrived whole are kept."
        ) from None
    except ValueError:
        return "its SHA-256 checksum was wrong, so it was discarded"
    finally:
        logger.disabled = was_disabled
    return None


def download(progress: Callable[[str], object] = print) -> Path:
    """Fetch each file that is missing or damaged, and return the folder.

    A file that a server refuses does not stop the others; an OSError names it at the end. A
    licence that cannot be had is only reported to `progress`, with where to read it.
    """
    root, failures = folder(), []
    for origin in ORIGINS:
        for file in origin.files:
            target = root / origin.folder / file.name
            if _intact(target, file):
                continue
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise OSError(
                    f"cannot make the folder {target.parent}: {error.strerror}. Set BEAMBOOK_DATA "
                    "to a folder that you can write to."
                ) from None
            action = "Replacing the damaged" if target.exists() else "Downloading"
            progress(f"{action} {origin.folder}/{file.name}")
            url = f"{_HOST}/{origin.repository}/{origin.commit}/{file.path}"
            problem = _fetch(url, target, file.sha256)
            if problem and file.licence_name:
                progress(f"  Skipped: {problem}. Read it at https://github.com/{origin.repository}")
            elif problem:
                failures.append(f"{url} ({problem})")
    if failures:
        raise OSError(
            f"could not download {'; '.join(failures)}. The other files are in {root}. Run "
            "`beambook data` again later."
        )
    return root


def load_dataset(name: str) -> SimpleNamespace:
    """Load one of the real recordings that ``beambook data`` downloads.

    They are read from the folder named by BEAMBOOK_DATA, or else from the user's cache folder,
    and never from the network. :doc:`/book/recordings` credits each.

    Parameters
    ----------
    name : str
        ``"kinect-speech"``
            One talker at four microphones, as a ``recording``.
        ``"pyramic-delays"``
            48 microphones and 3 rings of 180 directions. ``delays`` (48, 3, 180) are measured
            arrival times in seconds after microphone 0, so that the measured steering vectors
            are ``exp(-2j pi f delays)``. The five failed measurements are left as they are, and
            ``valid`` (3, 180) is false for their directions. ``array`` was measured by hand, and
            ``calibrated`` is the publisher's fit to these delays.
        ``"sofia-rigid"``, ``"sofia-cardioid"``
            Impulse responses as a ``recording``: four loudspeakers at 110 points of a rigid
            sphere, and one loudspeaker at 86 cardioids that face out of an open sphere.
        ``"lofar-rs509"``
            The calibrated ``covariance`` of 48 radio antennas at ``frequency_hz``, summed over
            both polarisations. Antenna 46 is dead. The axes are east, north and up, so azimuth
            turns from east towards north. ``sources`` names the three directions.
        ``"arim-notch"``
            Ultrasonic ``echoes[sample, transmitter, receiver]`` (300, 64, 64) from an aluminium
            block, at ``times`` in seconds, with the centre ``frequency_hz``. Each pair was
            recorded once, and fills both of its places.
        ``"xav-fish"``
            A ``recording`` of six hydrophones on the sea floor. A moving fish made twelve sounds,
            at ``time_s`` (12,). ``position_m`` (12, 3) holds the centres of the authors' error
            bars, whose half-widths are 0.10 to 0.41 m. They come from this same recording.
        ``"acoular-airfoil"``
            A calibrated ``recording`` of an airfoil at 56 microphones, with channels 1 and 7
            dropped as the authors drop them. They map the plane at ``z_m``, and put the trailing
            edge in ``sector_m``: the lowest and highest x, then y.
        ``"adak-infrasound"``
            A ``recording`` of a volcano's explosion at six infrasound sensors, and the authors'
            ``band_hz``. Channel 1 has reversed polarity, and is left so. The axes are east and
            north, and the ``speed`` is nominal. It needs the ``seismic`` extra.
        ``"respeaker-talkers"``
            Six ``takes`` at four microphones: one, two and three voices at 0.5 m, then at 2.5 m.
            Each has a ``recording``, a ``distance_m`` and its voices' directions.
        ``"mmwave-cascade"``
            One ``snapshot`` (86,) of two reflectors at a MIMO radar's virtual line array, half a
            wavelength apart along y. The file states no carrier, so ``frequency_hz`` is nominal.

    Returns
    -------
    types.SimpleNamespace
        The fields above, with the ``array``, the wave ``speed`` in m/s and a line of ``credit``.
        Where the sources are far, ``azimuth_deg`` and ``elevation_deg`` are their directions.

    Raises
    ------
    ValueError
        If the name is unknown, or a file is missing or differs from the published one.

    Examples
    --------
    After ``beambook data``::

        talk = bb.load_dataset("kinect-speech")
        found = bb.locate(talk.array, talk.recording, band_hz=(300, 4000), speed=talk.speed)
    """
    subfolder, loader = LOADERS[checks.choice("name", name, LOADERS)]
    for path, file in _data_files([name]).items():
        if not _intact(path, file):
            state = "differs from the published file" if path.exists() else "is missing"
            raise ValueError(
                f"{path} {state}. Run `beambook data` to download it, or set BEAMBOOK_DATA to "
                "the folder that holds the recordings."
            )
    return loader(folder() / subfolder)
