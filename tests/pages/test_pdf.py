"""The book on paper."""

import re

from pypdf import PdfReader

from beambook.builder.pdf import write_pdf
from beambook.builder.project import Project

PROJECT = Project.find()


def test_the_pdf_holds_every_page_with_its_maths_drawn(build, tmp_path, chromium):
    (tmp_path / "html").symlink_to(build / "html")
    book = PdfReader(write_pdf(PROJECT, tmp_path))
    texts = [page.extract_text() for page in book.pages]
    squeezed = ["".join(text.split()).replace("ﬁ", "fi") for text in texts]
    for name, mark in zip(PROJECT.pages(), book.outline, strict=True):
        title = re.search(r"(?m)^# (.*)", PROJECT.source(name).read_text("utf-8"))[1]
        place, short = book.get_destination_page_number(mark), "".join(title.split())
        assert mark.title == title and short in squeezed[place]
        assert f"{short}{book.page_labels[place]}" in squeezed[0]
    prose = "\n".join(texts)
    assert re.findall(r"\\\(|\\\[|\\begin\{|\\tag\{|\$\$", prose) == []
    assert "Show the code" not in prose and "Look azimuth (deg)" in prose
    links = [a.get_object() for page in book.pages for a in page.get("/Annots", [])]
    assert not [link for link in links if "file:" in link.get("/A", {}).get("/URI", "")]
