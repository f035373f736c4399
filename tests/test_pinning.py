"""mlock, munlock and private pools."""

import pytest
from harness import GUEST, POLICIES, run

PINNING = [GUEST / "pinning.c"]


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_respects_pins(policy):
    names = ["locked_pages_stay", "too_many_locks", "lock_follows_the_copy", "every_frame_pinned"]
    result = run("; ".join(f"pinning {name}" for name in names), progs=PINNING, frames=32,
                 policy=policy).ok()
    assert result.stdout.count(" ok\n") == len(names)
    assert "every frame of its pool is pinned" in result.stdout


def test_being_unpinned_counts_as_a_use():
    run("pinning unpinning_is_a_use", progs=PINNING).ok()


def test_a_private_pool_harms_nobody_else():
    result = run("pinning private_pool_without_swap; pinning no_private_pool_for_shared_memory",
                 progs=PINNING, swap="off").ok()
    assert "its pool is full of dirty pages" in result.stdout
    assert result.vmstat["oom_kills"] == 0


def test_another_process_s_stuck_instruction_is_not_a_pinned_pool():
    run("pinning two_frames_for_three_processes", progs=PINNING).ok()
