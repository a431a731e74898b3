"""A reader who does what each error says, once in Python and once on the command line."""

import argparse
import ast
import re
import shlex

import pytest

import beambook as bb
from beambook.report.options import Options

_ADVICE = re.compile(r"(\w+)=('[^']*'|\[[^\]]*\]|[\d.]+) \((--[^)]*)\)")


def _from_flags(reader, flags):
    Options.add_to(parser := argparse.ArgumentParser(exit_on_error=False))
    args = parser.parse_args(["a", "b", "--frequency", "1", "--speed", "1", *shlex.split(flags)])
    values = Options.parsed(args).parameters()
    options = values.get("geometry_options" if reader is bb.read_array else "recording_options", {})
    return options | ({"drop": values["drop"]} if "drop" in values else {})


@pytest.fixture
def follow():
    """Read with each option that an error names. Return the result, and the options' names."""

    def follow(reader, file, known=None, **options):
        taken = []
        while True:
            try:
                return reader(file, **options), taken
            except ValueError as error:
                if not (advice := _ADVICE.search(str(error))) or advice[1] in taken:
                    raise
                name, value = advice[1], ast.literal_eval(advice[2])
                assert _from_flags(reader, advice[3]) == {name: value}
                options[name] = (known or {}).get(name, value)  # only its owner knows a rate
                taken.append(name)

    return follow
