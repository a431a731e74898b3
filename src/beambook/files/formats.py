"""Which format a file has, from its first bytes, and the names of those that are not read."""

import re
import zipfile
from pathlib import Path

#: The formats that are read, other than text, as messages name them.
NAMES = {
    "npy": "NPY",
    "npz": "NPZ",
    "mat": "MAT",
    "hdf5": "HDF5",
    "xlsx": "XLSX",
    "wav": "WAV",
    "flac": "FLAC",
    "mseed": "miniSEED",
    "sac": "SAC",
}
_READ = {
    rb"\x93NUMPY": "npy",
    rb"PK(\x03\x04|\x05\x06)": "zip",
    rb"MATLAB (5\.0|7\.3) MAT|.{124}(\0.|.\0)(IM|MI)": "mat",
    rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n": "hdf5",
    rb"(RIFF|RIFX|RF64|BW64)....WAVE|riff\.\x91": "wav",
    rb"fLaC": "flac",
    rb"[\d \0]{6}[DRQM][ \0][\w \0-]{12}(\x07.|\x08.|.\x07|.\x08)": "mseed",
    rb".{304}(\0\0\0[\6\7]|[\6\7]\0\0\0).{132}[ -~\0]{192}": "sac",
}
_TO_WAV, _TO_CSV = "Convert it to WAV.", "Save the table as CSV or XLSX."
_TO_NPZ, _UNPACK = "Save its numbers with numpy.savez.", "Unpack it first."
_LOSSY = "Lossy coding spoils the phases between channels, so use the original, as WAV."
_NOT_READ = {
    rb"FORM....AIF": ("AIFF", _TO_WAV),
    rb"caff": ("CAF", _TO_WAV),
    rb"\.snd|dns\.": ("Sun AU", _TO_WAV),
    rb"wvpk": ("WavPack", _TO_WAV),
    rb"NIST_1A": ("NIST SPHERE", _TO_WAV),
    rb"OggS": ("Ogg (Vorbis or Opus)", _LOSSY),
    rb"ID3[\2-\4]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]": ("MP3, or has an ID3 tag in front", _LOSSY),
    rb"\xff[\xf1\xf9]": ("AAC", _LOSSY),
    rb"\0...ftyp": ("MP4 or M4A", _TO_WAV),
    rb"\x1aE\xdf\xa3": ("Matroska or WebM", _TO_WAV),
    rb"RIFF....AVI ": ("AVI", _TO_WAV),
    rb"MS\x03": ("miniSEED 3", "Convert it to miniSEED 2."),
    rb"\d{6}V ": ("full SEED", "Convert it to miniSEED."),
    rb"TDS[mh]": ("TDMS", _TO_NPZ),
    rb"CDF[\1\2\5]": ("classic NetCDF", _TO_NPZ),
    rb"SIMPLE  =": ("FITS", _TO_NPZ),
    rb"#ROSBAG|\x89MCAP": ("a ROS bag", _TO_NPZ),
    rb"\x80[\2-\5]": ("a Python pickle", f"Loading one can run code. {_TO_NPZ}"),
    rb"PAR1\x15": ("Parquet", _TO_CSV),
    rb"ARROW1": ("Arrow or Feather", _TO_CSV),
    rb"SQLite format": ("SQLite", _TO_CSV),
    rb"\xd0\xcf\x11\xe0": ("XLS, or another old or encrypted Office file", _TO_CSV),
    rb"%PDF-": ("PDF", _TO_CSV),
    rb"\{\\rtf": ("RTF", _TO_CSV),
    rb"\0\0\x27\x0a": ("a shapefile", _TO_CSV),
    rb"\s*0\r?\nSECTION": ("DXF", _TO_CSV),
    rb"ISO-10303": ("STEP", _TO_CSV),
    rb"ply\r?\nformat": ("PLY", _TO_CSV),
    rb"\x89PNG": ("a PNG image", _TO_CSV),
    rb"\xff\xd8\xff": ("a JPEG image", _TO_CSV),
    rb"\x1f\x8b": ("gzip", _UNPACK),
    rb"BZh\d1AY": ("bzip2", _UNPACK),
    rb"\xfd7zXZ": ("XZ", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("Zstandard", _UNPACK),
    rb"7z\xbc\xaf": ("7-Zip", _UNPACK),
    rb"Rar!\x1a": ("RAR", _UNPACK),
    rb".{257}ustar": ("a TAR archive", _UNPACK),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file with `git lfs pull`."),
}
_IN_ZIP = {
    "xl/workbook.bin": ("XLSB", _TO_CSV),
    "content.xml": ("OpenDocument (ODS)", _TO_CSV),
    "word/document.xml": ("DOCX", _TO_CSV),
    "data.pkl": ("a PyTorch pickle", _TO_NPZ),
    "": ("a ZIP archive", _UNPACK),
}
_RAW = "Load it with numpy.fromfile, and pass the matrix to bb.Recording or numpy.save."
#: Formats without a signature, whose names say what they are.
_BY_SUFFIX = {
    r"\.sigmf-\w+": ("SigMF", _RAW),
    r"\.se?gy": ("SEG-Y", _TO_NPZ),
    r"\.(raw|pcm|bin|dat|iq|cfile|c[fsiu]?\d+|[fs]c\d+)": ("raw samples without a header", _RAW),
}


def not_read(name: str, advice: str = _TO_CSV) -> ValueError:
    return ValueError(f"it is {name}, a format that is not read. {advice}")


def _zipped(file: Path) -> str:
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise ValueError(f"it is not a readable NPZ, XLSX or ZIP file ({error}).") from None
    if all(name.endswith(".npy") for name in names):
        return "npz"
    if "xl/workbook.xml" in names:
        return "xlsx"
    raise not_read(*next(v for end, v in _IN_ZIP.items() if any(n.endswith(end) for n in names)))


def kind_of(file: Path) -> str:
    """A key of `NAMES`, or else ``"text"``. A known format that is not read is an error."""
    with file.open("rb") as stream:
        start = stream.read(4096)
    for mark, kind in _READ.items():
        if re.match(mark, start, re.DOTALL):
            return _zipped(file) if kind == "zip" else kind
    binary = bool(re.search(rb"[\0-\x08]", start))
    for mark, known in _NOT_READ.items():
        # A short signature of plain letters could be the start of a table.
        if re.match(mark, start, re.DOTALL) and (binary or len(mark) > 4):
            raise not_read(*known)
    suffix = file.suffix.lower()
    if suffix in (".mat", ".npy", ".npz"):
        hint = "save -v7" if suffix == ".mat" else "numpy.save or numpy.savez"
        raise ValueError(f"it does not start as a {file.suffix} file does. Write it with {hint}.")
    return "text"


def unknown(file: Path, expected: str) -> ValueError:
    """The error for a file that is none of the `expected` formats, and has no signature."""
    for suffix, (name, advice) in _BY_SUFFIX.items():
        if re.fullmatch(suffix, file.suffix.lower()):
            return not_read(f"{name}, to judge by its name", advice)
    return ValueError(expected)
