"""Every released name, parameter, default and flag is still there."""

import json

import pytest
from release import surface

LISTED = json.loads(surface.LIST.read_text("utf-8"))


def test_nothing_listed_is_gone_or_changed():
    now = surface.current()
    assert [name for name in LISTED if name not in now] == []
    problems = {name: surface.breaks(old, now[name]) for name, old in LISTED.items()}
    assert {name: found for name, found in problems.items() if found} == {}


def test_the_list_is_complete():
    assert surface.current() == LISTED, "if this is meant, run python tests/release/surface.py"


@pytest.mark.parametrize(
    ("new", "harmless"),
    [
        (lambda a, b=1, c=0, *, d, e=2, f=3: None, True),
        (lambda a=0, b=1, *, d=5, e=2: None, True),
        (lambda a, b=2, *, d, e=2: None, False),
        (lambda x, b=1, *, d, e=2: None, False),
        (lambda a, c=0, b=1, *, d, e=2: None, False),
        (lambda a, *, b=1, d, e=2: None, False),
        (lambda a, b=1, *, d: None, False),
        (lambda a, b=1, *, d, e: None, False),
        (lambda a, b=1, *, d, e=2, f: None, False),
    ],
)
def test_what_counts_as_a_break(new, harmless):
    old = surface.parameters(lambda a, b=1, *, d, e=2: None)
    assert (surface.breaks(old, surface.parameters(new)) == []) == harmless
