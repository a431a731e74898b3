"""Each chapter's widget: a solve and a redraw, against a bare redraw of the same figure."""

from functools import partial

from beambook.builder.project import Project
from beambook.builder.reproduce import lacks_data
from beambook.plots.style import png


def run(bench):
    project = Project.find()
    for name in project.chapters():
        for source in [] if lacks_data(project, name) else project.tagged(name, "widget"):
            variables = {}
            setup = project.tagged(name, "parameters") + project.tagged(name, "setup")
            for cell in (*setup, source.replace("bb.plots.explore(", "widget = bb.plots.explore(")):
                exec(cell, variables)
            widget = variables["widget"]
            bench.overhead(
                f"Widget of {name}",
                partial(widget._picture, {}),
                partial(png, widget._figure({}), dpi=100),
                "a bare redraw",
                at_most=3,
            )
