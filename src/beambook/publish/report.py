"""The names that released copies of the notebook "Your own array" import."""

from . import Beam, Chapter, as_text, save_weights
from .chapter import WARNING

__all__ = ["Beam", "as_text", "save_weights", "warn", "warnings_shown"]

warnings_shown = Chapter.warnings_shown


def warn(chapter: Chapter, text: object) -> None:
    chapter.say(WARNING + as_text(text))
