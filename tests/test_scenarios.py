"""One small program for each classic mistake in a pager. tests/bugs shows that each can fail."""

import re

import pytest

from harness import GUEST, run

SOURCE = GUEST / "scenario.c"
SCENARIOS = re.findall(r'\{"([a-z-]+)", \w+\}', SOURCE.read_text())
OPTIONS = {"write-during-cleaning": {"disk_iops": 2}}  # so that a write lasts long enough


@pytest.mark.parametrize("name", SCENARIOS)
def test_scenario(name):
    result = run(f"scenario {name}", progs=[SOURCE], frames=64, paranoid=True,
                 **OPTIONS.get(name, {}))
    assert result.ok().output == f"{name}: ok\n"
