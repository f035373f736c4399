"""Each branch of WSClock, in the real kernel. The answers are worked out from its rules."""

import json

import pytest
from harness import GUEST, run, secondhand

# In each string, d makes a full turn that clears all three frames and stamps them with time 3.
# The last reference takes the branch.
# references, tau, write limit: victim, Accessed, Dirty, write-backs
BRANCHES = {
    "accessed is cleared and passed, old and clean is taken":
        ("a b c d b e", 0, 8, "c", [1, 0, 1], [0, 0, 0], 0),
    # e stamps b at time 6, and f comes back to it at time 7.
    "age equal to tau is in the working set, and is passed":
        ("a b c d b b e f", 1, 8, "d", [1, 0, 0], [0, 0, 0], 0),
    "age above tau is not":
        ("a b c d b b e f", 0, 8, "b", [0, 1, 1], [0, 0, 0], 0),
    "old and dirty is scheduled, and the hand moves on":
        ("a bw c d e", 0, 8, "c", [1, 0, 1], [0, 0, 0], 1),
    "dirty in the working set is not scheduled":
        ("a bw c d e", 1, 8, "c", [0, 0, 1], [0, 1, 0], 0),
    "no more than the write limit are scheduled":
        ("a bw cw dw e", 0, 1, "b", [0, 1, 0], [1, 0, 1], 1),
    "full circle with writes scheduled: waits for one":
        ("a bw cw dw e", 0, 8, "b", [0, 1, 0], [1, 0, 0], 2),
    "full circle with writes scheduled: a clean page needs no wait":
        ("a bw cw d e", 0, 8, "d", [1, 0, 0], [0, 0, 0], 2),
    "full circle with none scheduled: a clean page seen on the way":
        ("aw bw c d", 0, 8, "c", [0, 0, 1], [1, 1, 0], 0),
    "full circle with none scheduled and none clean: the page at the hand":
        ("aw bw cw d", 0, 8, "a", [1, 0, 0], [0, 1, 1], 1),
}


@pytest.mark.parametrize("name", BRANCHES)
def test_branch(name):
    references, tau, limit, victim, accessed, dirty, writebacks = BRANCHES[name]
    typed = " ".join(word[0] + "(w)" * (len(word) > 1) for word in references.split())
    result = secondhand("refs", typed, policy="wsclock", frames=3, tau=tau, write_limit=limit,
                        format="json").ok()
    *_, last, summary = map(json.loads, result.lines)
    assert (last["victim"], last["accessed"], last["dirty"]) == (victim, accessed, dirty)
    assert (summary["writebacks"], summary["engine"]) == (writebacks, "mmu")


@pytest.mark.parametrize("scenario, iops", [
    ("written_again_during_its_write", 2),
    ("a_written_page_is_clean", None),
    ("first_written_is_taken", 5),
    ("time_is_per_process", None),
])
def test_background_writes_and_virtual_time(scenario, iops):
    result = run(f"wsclock {scenario}", progs=[GUEST / "wsclock.c"], disk_iops=iops).ok()
    assert result.output == f"{scenario}: ok\n"


def test_a_running_process_gets_frames_from_one_that_sleeps():
    run("wsclock beside_a_sleeper", progs=[GUEST / "wsclock.c"], policy="wsclock", frames=32).ok()
