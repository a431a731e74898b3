"""Output is made in a scratch folder and moved into place only when it is whole."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..publish.book import BookError

MANIFEST = ".beambook"


@contextlib.contextmanager
def scratch(parent: Path) -> Iterator[Path]:
    """A temporary folder in `parent`, so that moving out of it is a rename."""
    try:
        parent.mkdir(parents=True, exist_ok=True)
        made = tempfile.TemporaryDirectory(prefix=".work-", dir=parent, ignore_cleanup_errors=True)
    except OSError as error:
        raise BookError(f"cannot write to {parent}: {error.strerror}.") from None
    with made as folder:
        yield Path(folder).resolve()


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _is_ours(folder: Path) -> bool:
    children = list(folder.iterdir())
    return (folder / MANIFEST).exists() or all(c.is_dir() and _is_ours(c) for c in children)


def check_replaceable(target: Path) -> None:
    """Refuse a folder that holds someone's files and was not made by this program."""
    if target.exists() and not (target.is_dir() and _is_ours(target)):
        raise BookError(
            f"{target} exists and was not made by beambook, so it is left alone. "
            "Move it, or choose another --out."
        )


def mark(folder: Path) -> None:
    """List the files now in `folder` as ours: a later run may delete these, and no others."""
    (folder / MANIFEST).write_text("\n".join(["version 1", *_files(folder)]) + "\n", "utf-8")


def adopt(new: Path, target: Path) -> None:
    """Mark `new`, then copy in whatever the user has added to `target`."""
    check_replaceable(target)
    mark(new)
    ours = set()
    for manifest in target.rglob(MANIFEST):
        if (new / manifest.relative_to(target)).exists():  # else it belongs to another run
            ours |= {manifest.parent / n for n in manifest.read_text("utf-8").splitlines()[1:]}
    for name in _files(target):
        if target / name not in ours and not (new / name).exists():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(target / name, new / name)


def replace(moves: Mapping[Path, Path]) -> None:
    """Put each new file or folder (the key) in its target's place: all of them, or none.

    The new ones must lie in a `scratch` folder, where the old ones end up.
    """
    undo: list[tuple[Path, Path]] = []
    try:
        for new, target in moves.items():
            for source, destination in ((target, new.with_name(f"{new.name}.old")), (new, target)):
                if source.exists():
                    undo.append((destination, source))
                    source.rename(destination)
    except BaseException as error:
        for destination, source in reversed(undo):
            if destination.exists() and not source.exists():
                destination.rename(source)
        if isinstance(error, PermissionError):
            raise BookError(
                f"cannot replace {target}, so nothing was changed. Close whatever has it open, "
                "check that you may write there, or choose another --out."
            ) from None
        raise
