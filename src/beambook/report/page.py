"""The report's one self-contained page."""

import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .. import __version__

PAGE = "report.html"
_LISTED = re.compile(r'<meta name="beambook-files" content="([^"]*)">')
_STYLE = """
:root { color-scheme: light dark; }
body { font: 16px/1.55 system-ui, sans-serif; margin: 0 auto; max-width: 52rem; padding: 1rem; }
h2 { border-bottom: 1px solid #8886; margin-top: 2em; }
p, td, li { overflow-wrap: break-word; }
img { display: block; height: auto; margin: 1em auto 0; max-width: 100%; }
table { border-collapse: collapse; display: block; font-size: 0.9em; overflow-x: auto; }
td, th { border-bottom: 1px solid #8884; padding: 0.3em 0.9em 0.3em 0; text-align: left; }
blockquote { background: #e69f0026; border-left: 4px solid #e69f00; margin: 1em 0; padding: 0 1em; }
.item-caption, footer { font-size: 0.9em; opacity: 0.8; }
footer { margin-top: 3em; }
"""


def _blocks(outputs: Iterable[Any]) -> Iterable[str]:
    from markdown_it import MarkdownIt

    render = MarkdownIt("commonmark").enable("table").render
    for output in outputs:
        if picture := output["data"].get("image/png"):
            alt = html.escape(output["metadata"]["image/png"]["alt"])
            yield f'<img alt="{alt}" src="data:image/png;base64,{picture}">\n'
        elif "text/markdown" in output["data"]:
            yield render(output["data"]["text/markdown"])


def page(outputs: Iterable[Any], subject: str, files: Sequence[str]) -> str:
    """The report on `subject`, from the chapter's outputs. It links to the `files` beside it."""
    title = html.escape(f"Array report: {subject}")
    links = ", ".join(f'<a href="{name}">{name}</a>' for name in files)
    return f"""<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="beambook-files" content="{" ".join(files)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1 style="overflow-wrap: anywhere">{title}</h1>
{"".join(_blocks(outputs))}
<p>Beside this page: {links}.</p>
<footer>Made by beambook {__version__}, from its chapter “Your own array”.</footer>
</body>
</html>
"""


def earlier_files(folder: Path) -> set[str]:
    """The names that an earlier report wrote into `folder`."""
    if not (folder / PAGE).is_file():
        return set()
    with (folder / PAGE).open(encoding="utf-8", errors="replace") as stream:
        listed = _LISTED.search(stream.read(500))
    return {PAGE, *listed[1].split()} if listed else set()
