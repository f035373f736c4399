"""Every policy, against the books, against an oracle, and on the MMU against the simulator."""

import csv
import json
import re

import pytest

from harness import POLICIES, SHARED, counters, secondhand
from oracle import RULED, Oracle
from strings import Case, call, examples, on_mmu, on_model, random_case, split_runs

WORKED = examples("worked-examples.jsonl")
EXPECTED = SHARED / "traces/expected.csv"


def case_of(example):
    options = {name: example[name] for name in ("policy", "frames", "load_bit")}
    return Case(example["refs"], {**options, "format": "json"})


def check_example(example, steps, summary):
    assert summary["faults"] == example["faults"], example
    assert summary["writebacks"] == example.get("writebacks", summary["writebacks"]), example
    assert sum(step["fault"] for step in steps) == summary["faults"]
    if "steps" in example:
        assert [{key: step[key] for key in example["steps"][0]} for step in steps] \
            == example["steps"]


def faults(simulator, refs, **options):
    return on_model(simulator, Case(refs, options))[1]["faults"]


def test_worked_examples_in_the_simulator(sanitized_simulator):
    for example in WORKED:
        check_example(example, *on_model(sanitized_simulator, case_of(example)))


def test_worked_examples_on_the_mmu(tmp_path):
    runnable = [example for example in WORKED if example["policy"] != "opt"]
    for example, result in zip(runnable, on_mmu(list(map(case_of, runnable)), tmp_path)):
        check_example(example, *result)


def test_beladys_anomaly_and_sequential_flooding_on_the_mmu(tmp_path):
    belady, loop = "1 2 3 4 1 2 5 1 2 3 4 5", "1..20 " * 40
    runs = on_mmu([Case(belady, dict(policy="fifo", frames=3)),
                   Case(belady, dict(policy="fifo", frames=4)),
                   Case(loop, dict(policy="mru", frames=8)),
                   Case(loop, dict(policy="lru", frames=8))], tmp_path)
    three, four, mru, lru = (summary for _, summary in runs)
    assert (three["faults"], four["faults"]) == (9, 10)
    assert mru["hits"] / mru["references"] == pytest.approx((8 - 1) / 20, abs=0.025)
    assert lru["hits"] == 0


@pytest.mark.parametrize("policy", RULED)
def test_the_simulator_follows_the_written_rules(simulator, policy):
    for seed in range(150):
        case = random_case(seed, policy)
        oracle = Oracle(case.refs, **case.options)
        steps, summary = on_model(simulator, case)
        assert steps == list(oracle.steps()), case
        assert summary["writebacks"] == oracle.writebacks, case


def check_agreement(simulator, cases, folder, **machine):
    for case, (steps, summary) in zip(cases, on_mmu(cases, folder, **machine)):
        assert (steps, {**summary, "engine": "model"}) == on_model(simulator, case), case


@pytest.mark.parametrize("policy", POLICIES)
def test_the_kernel_and_the_simulator_agree(sanitized_simulator, tmp_path, policy):
    check_agreement(sanitized_simulator, [random_case(n, policy) for n in range(14)], tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("machine", [dict(tuned=True), dict(ata="pio"), dict(paranoid=True)],
                         ids=lambda machine: next(iter(machine)))
def test_they_agree_on_longer_strings_however_the_kernel_is_set(simulator, tmp_path, machine):
    cases = [random_case(100 + frames, policy, 300, frames)
             for policy in POLICIES for frames in (1, 5, 33)]
    check_agreement(simulator, cases, tmp_path, **machine)


@pytest.mark.parametrize("policy", POLICIES)
def test_opt_is_never_beaten(simulator, policy):
    for seed in range(40):
        case = random_case(seed, policy)
        assert faults(simulator, case.refs, **{**case.options, "policy": "opt"}) \
            <= faults(simulator, case.refs, **case.options), case


@pytest.mark.parametrize("policy", POLICIES)
def test_a_pinned_page_stays_with_its_bits_untouched(simulator, policy):
    steps, _ = on_model(simulator, Case("4w 1..9 1..9 4", dict(policy=policy, pin="4", tau=0)))
    assert {(s["frames"][0], s["accessed"][0], s["dirty"][0]) for s in steps} == {("4", 1, 1)}


def test_lru_never_gets_worse_with_more_frames(simulator):
    for seed in range(20):
        refs = random_case(seed, "lru", length=100, frames=6).refs
        counts = [faults(simulator, refs, policy="lru", frames=n) for n in range(1, 13)]
        assert counts == sorted(counts, reverse=True), refs


@pytest.mark.parametrize("policy, frames", [("fifo", 3), ("mru", 4), ("clock", 5)])
def test_reported_faults_are_the_cpus_own(tmp_path, policy, frames):
    """QEMU logs each #PF with its address and error code. The trace only tells where pages are."""
    log, trace = tmp_path / "log", tmp_path / "trace"
    result = secondhand("refs", "1 2w 3 4 1 2 5w 1 2 3 4 5 " * 5, policy=policy, frames=frames,
                        format="json", trace=trace, qemuflags=["-d", "int", "-D", log])
    [(steps, summary)] = split_runs(result.ok().stdout)
    [base] = [e["base"] for e in map(json.loads, trace.open()) if e.get("stepped")]
    logged = [((int(address, 16) - base) // 4096 + 1, bool(int(code, 16) & 2)) for code, address in
              re.findall(r"v=0e e=(\w+) i=0 cpl=3 .* CR2=(\w+)", log.read_text())]
    signing = [(page, True) for page in range(1, 6)]
    reported = [(int(step["page"]), step["write"]) for step in steps if step["fault"]]
    assert [fault for fault in logged if 1 <= fault[0] <= 5] == signing + reported
    assert summary["faults"] == len(reported)


def expected_rows(policies):
    rows = list(csv.DictReader(EXPECTED.open())) if EXPECTED.exists() else []
    return [pytest.param(row, id="{file}-{policy}-{frames}".format(**row))
            for row in rows if row["policy"] in policies]


def check_row(row, result):
    summary = counters(result.ok().stdout)
    for key in "references", "faults", "writebacks":
        assert summary[key] == int(row[key] or summary[key]), key
    assert f"= {row['pages']} first loads" in result.stderr
    return summary["engine"]


@pytest.mark.slow
@pytest.mark.parametrize("row", expected_rows(RULED))
def test_public_traces_in_the_simulator(sanitized_simulator, row):
    result = call(sanitized_simulator, "--file", EXPECTED.parent / row["file"], "--policy",
                  row["policy"], "--frames", row["frames"])
    assert check_row(row, result) == "model"


@pytest.mark.slow
@pytest.mark.parametrize("row", expected_rows(["clock"]))
def test_public_traces_on_the_mmu(row):
    result = secondhand("refs", file=EXPECTED.parent / row["file"], frames=row["frames"])
    assert check_row(row, result) == "mmu"
