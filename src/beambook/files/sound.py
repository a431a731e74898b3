"""WAV and FLAC files, read in blocks. Their lengths are checked against their sizes."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from ..model.recording import Stored
from ..model.result import warn
from .containers import OpenFile

_WIDTHS = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}
_WIDTHS |= {"ULAW": 1, "ALAW": 1}
_UNSTATED = 2**32 - 1  # the size that a writer gives when it cannot go back to the header
_FLAC_LENGTH = 21  # where the five bytes start whose last 36 bits count the samples
_MOST_CHUNKS = 10_000


class _View(io.RawIOBase):
    """Part of a file, with a position of its own. `head` stands in for its first bytes."""

    def __init__(self, file: OpenFile, start: int, size: int, head: bytes = b"") -> None:
        self.file, self.start, self.size, self.head, self.at = file, start, size, head, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self.at = max(0, offset + (0, self.at, self.size)[whence])
        return self.at

    def readinto(self, buffer: Any) -> int:
        count = min(len(buffer), self.size - self.at)
        data = self.file.read(self.start + self.at, count) if count > 0 else b""
        if head := self.head[self.at : self.at + len(data)]:
            data = head + data[len(head) :]
        buffer[: len(data)] = data
        self.at += len(data)
        return len(data)


class _Chunk(NamedTuple):
    name: bytes
    start: int  # of its content
    size: int
    end: int  # after its padding


@contextmanager
def _decoding() -> Iterator[None]:
    import soundfile

    try:
        yield
    except soundfile.LibsndfileError as error:
        raise ValueError(f"it is not a readable WAV or FLAC file ({error.error_string})") from None


def _chunks(file: OpenFile, form: bytes, at: int) -> Iterator[_Chunk]:
    """The chunks from byte `at`, for as long as they look like chunks."""
    order: Literal["big", "little"] = "big" if form == b"RIFX" else "little"
    name, header, unit = (16, 24, 8) if form == b"riff" else (4, 8, 2)
    for _ in range(_MOST_CHUNKS):
        head = file.read(at, header) if at < file.size else b""
        if len(head) < header or not re.fullmatch(rb"[ -~]{4}", head[:4]):
            return
        size = max(0, int.from_bytes(head[name:], order) - (header if form == b"riff" else 0))
        start, at = at + header, at + header + size + -size % unit
        if size % 2 and at <= file.size and re.match(rb"\w{4}", file.read(start + size, 4)):
            at = start + size  # some writers leave the padding out
        yield _Chunk(head[:4], start, size, at)


def _only_metadata(file: OpenFile, form: bytes, at: int, stated_end: int) -> bool:
    """Whether the bytes from `at` are chunks, a tag or padding, rather than more samples."""
    tail = file.read(at, 2**16)
    if len(tail) < 8 or (len(tail) < 2**16 and not any(tail)) or re.match(rb"\0?(TAG|ID3)", tail):
        return True
    ends = [chunk.end for skip in range(8) for chunk in _chunks(file, form, at + skip)]
    return any(abs(end - goal) < 8 for end in ends for goal in (file.size, stated_end))


def _open_wav(file: OpenFile) -> Any:
    import soundfile

    head = file.read(0, 40)
    form = head[:4]
    sound = soundfile.SoundFile(_View(file, 0, file.size, b"RF64" if form == b"BW64" else b""))
    chunks = _chunks(file, form, 40 if form == b"riff" else 12)
    if not (data := next((chunk for chunk in chunks if chunk.name == b"data"), None)):
        return sound
    stated, there = data.size, file.size - data.start
    stated_end = 8 + int.from_bytes(head[4:8], "big" if form == b"RIFX" else "little")
    if head[12:16] == b"ds64":
        stated_end, stated = (int.from_bytes(head[at : at + 8], "little") for at in (20, 28))
    elif stated in (_UNSTATED, 2**64 - 25, 2**63 - 25):
        stated = there
    elif form != b"riff" and there > stated:  # a size of 32 bits wraps round at 4 GiB
        stated += (there - stated) // 2**32 * 2**32
    frame = sound.channels * _WIDTHS.get(sound.subtype, 0)
    more = 0 < frame <= there - stated
    if more and not _only_metadata(file, form, data.start + stated, stated_end):
        warn(
            f"{file.path} has a stale header, which counts {stated // frame:,} samples, as when "
            f"a recorder stops early; read all {there // frame:,} that the file holds."
        )
        stated = there
    if frame and (stated > there or stated // frame != sound.frames):
        about = (sound.samplerate, sound.channels, sound.subtype)
        endian = "BIG" if form == b"RIFX" else "LITTLE"
        sound = soundfile.SoundFile(
            _View(file, data.start, min(stated, there)), "r", *about, endian, "RAW"
        )
    if stated > there:
        _warn_cut(file, sound.frames)
    return sound


def _warn_cut(file: OpenFile, n_samples: int) -> None:
    if not n_samples:
        raise ValueError(
            "it is shorter than its header says, and cut off before its first whole block of "
            "samples, so none can be decoded."
        )
    warn(f"{file.path} is shorter than its header says; read {n_samples:,} samples.")


def _open_flac(file: OpenFile) -> Any:
    import soundfile

    class Stream(soundfile.SoundFile):
        def seekable(self) -> bool:  # or each read ends with a seek, which fails at a cut
            return False

    head = file.read(0, _FLAC_LENGTH + 5)
    others, stated = divmod(int.from_bytes(head[_FLAC_LENGTH:]), 2**36)
    with Stream(_View(file, 0, file.size)) as sound:
        try:
            if stated and sound.seek(stated - 1) >= 0 and len(sound.read(1)):
                return soundfile.SoundFile(_View(file, 0, file.size))
        except soundfile.LibsndfileError:
            pass
    with Stream(_View(file, 0, file.size)) as sound:
        try:
            while len(sound.read(2**15, "int16")):
                pass
            cut = sound.tell() < stated
        except soundfile.LibsndfileError:
            cut = True
        there = sound.tell()
    if cut or not there:
        _warn_cut(file, there)
    head = head[:_FLAC_LENGTH] + (others * 2**36 + there).to_bytes(5)
    return soundfile.SoundFile(_View(file, 0, file.size, head))


def read_sound(path: Path, kind: str) -> tuple[Stored, float]:
    """The samples of a WAV or FLAC file, with full scale at 1, and their rate."""
    file, lock = OpenFile(path), threading.Lock()
    with _decoding():
        sound = _open_flac(file) if kind == "flac" else _open_wav(file)
    if not sound.frames:
        raise ValueError("it holds no samples.")
    # Single precision holds up to 24 bits exactly.
    dtype = np.dtype("float64" if sound.subtype in ("PCM_32", "DOUBLE") else "float32")

    def read(rows: slice, columns: slice) -> np.ndarray:
        count = rows.stop - rows.start
        with lock, file.unchanged(), _decoding():
            if sound.seekable() and sound.tell() != rows.start:
                sound.seek(rows.start)
            block = sound.read(count, dtype.name, always_2d=True)
            if len(block) < count:
                raise ValueError(f"it is damaged at sample {rows.start + len(block):,}.")
        return block[:, columns]

    stored = Stored((sound.frames, sound.channels), dtype, read)
    if not sound.seekable():  # a few codecs can only be read from start to end
        whole = np.asarray(stored)
        stored = Stored(whole.shape, dtype, lambda *at: whole[at])
    return stored, float(sound.samplerate)
