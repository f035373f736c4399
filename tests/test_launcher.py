"""The launcher: options, values as data, streams, the terminal and cleaning up."""

import os
import signal
import subprocess
import termios
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import (POLICIES, PROMPT, ROOT, SECONDHAND, TIMEOUT, Build, Terminal, end, execute,
                     flags, make, run, secondhand, shell, with_default_signals)
from launcher import VERSION, Error, packages
from launcher.cli import Parser
from launcher.console import Demultiplexer
from launcher.machine import capture
from launcher.options import Options
from launcher.verbs import all_verbs, existing_files

needs_grub = pytest.mark.skipif(bool(packages.missing("grub")), reason="this host has no GRUB")

SPIN = '#include <unistd.h>\nint main(void) { write(1, "spinning\\n", 9); for (;;) {} }\n'


@pytest.fixture(scope="module")
def spin(tmp_path_factory):
    source = tmp_path_factory.mktemp("spin") / "spin.c"
    source.write_text(SPIN)
    return source


def processes_using(folder):
    """Those whose command line names the folder, as QEMU's names its swap image."""
    found = []
    for entry in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if os.fsencode(folder) + b"/secondhand-" in entry.read_bytes():
                found.append(entry.parent.name)
        except OSError:
            pass
    return found


@pytest.mark.parametrize("variables, message", [
    ({"FRAMES": 0}, "FRAMES: '0' is not a number from 8 to 229376, or 'all'"),
    ({"FRAMES": "-3"}, "from 8 to"),
    ({"POLICY": "clok"}, ", ".join(POLICIES)),
    ({"MEM": 7}, "from 8 to 4096"),
    ({"SWAP": "1G"}, "from 1 to 4096, or 'off'"),
    ({"CLUSTER": 257}, "from 1 to 256"),
    ({"ATA": "sata"}, "dma, pio"),
    ({"TUNED": 2}, "TUNED: '2' is not 0 or 1"),
    ({"OPT": 9}, "OPT: '9' is not one of"),
    ({"PROGS": "absent.c"}, "no file 'absent.c'"),
    ({"PROGS": "Makefile"}, "is not a C file"),
    ({"FILES": "docs"}, "is not a regular file"),
    ({"QEMUFLAGS": "'-d"}, "no closing quotation"),
    ({"CMD": "x" * 4001}, "longer than 4000 bytes"),
    ({"FRAMSE": 8}, "did you mean FRAMES?"),
    ({"TRACE": "absent/trace"}, "absent/trace"),
])
def test_bad_variable_is_refused_by_name(variables, message):
    result = make("run", **variables)
    assert result.status != 0 and result.stdout == ""
    assert message in result.stderr and "Traceback" not in result.stderr


def test_more_frames_than_ram_is_refused_with_the_range():
    result = run("echo ran", mem=8, frames=4000)
    assert result.status != 0 and "ran" not in result.lines
    assert "8 to " in result.stdout + result.stderr


def test_trace_does_not_overwrite_an_input(tmp_path):
    (tmp_path / "notes").write_text("kept")
    result = run("ls", files=[tmp_path / "notes"], trace=tmp_path / "notes")
    assert result.status == 2 and (tmp_path / "notes").read_text() == "kept"


def test_values_are_data(tmp_path):
    text = f'$(shell touch {tmp_path}/a) $(id) `touch {tmp_path}/b` $$HOME "x" \\ # % é'
    result = make("run", BOOT="direct", CMD=f"echo '{text}'", UNUSED=text).ok()
    assert result.output == text + "\n"
    assert list(tmp_path.iterdir()) == []


def test_the_environment_sets_no_variables():
    inherited = {"CMD": "echo inherited", "FRAMES": "0", "FILES": "absent", "OPT": "/opt"}
    result = make("run", BOOT="direct", stdin="echo typed\n", env=inherited).ok()
    assert "typed" in result.lines and "inherited" not in result.stdout


def test_help_and_version():
    assert secondhand("--version").ok().stdout == f"secondhand {VERSION}\n"
    overview, targets = secondhand("--help").ok().stdout, make("help").ok().stdout
    for verb in all_verbs():
        assert f"\n  {verb.name} " in overview
        assert f"\n  {verb.name} " in targets or verb.name == "build"
        assert Parser(verb, False).format_help().startswith(f"usage: secondhand {verb.name}")
    assert "WRITE_LIMIT=N" in targets
    assert secondhand("rnu").status == 2


def test_the_manual_names_every_verb_and_boot_variable():
    manual = (ROOT / "docs/commands.md").read_text()
    verbs = {verb.name: verb for verb in all_verbs()}
    names = set(verbs) - {"build"} | set(Parser(verbs["run"], True).variables()) - {"QUIET"}
    assert [name for name in names if f"`{name}" not in manual] == []


def test_streams_are_split_wherever_a_chunk_ends():
    framed = b"a\x102b\x10\x10\x101c\x10\x102"
    for cut in range(len(framed) + 1):
        out, err = bytearray(), bytearray()
        sink = Demultiplexer(out.extend, err.extend)
        sink(framed[:cut])
        sink(framed[cut:])
        assert (out, err) == (b"ac\x102", b"b\x10")


def test_file_lists(tmp_path):
    plain, odd = tmp_path / "a.c", tmp_path / "it's [a] $x.c"
    plain.touch()
    odd.touch()
    assert existing_files(str(odd)) == [odd]
    assert existing_files(f'{plain} "{odd}"') == [plain, odd]
    assert existing_files(f"{tmp_path}/*.c") == [plain, odd]


@needs_grub
@pytest.mark.parametrize("ata", ["dma", "pio"])
def test_make_run_thrashes_through_grub(ata):
    result = make("run", CMD="thrash", ATA=ata, FRAMES=64, POLICY="Clock").ok()
    assert result.lines[-1].startswith("vmstat ") and "\r" not in result.stdout
    assert result.vmstat["swap_ins"] > 0 and result.vmstat["swap_outs"] > 0


@pytest.mark.parametrize("boot", ["direct", pytest.param("grub", marks=needs_grub)])
def test_longest_command_and_awkward_paths(boot, tmp_path):
    folder = tmp_path / "a b,c'$d"
    folder.mkdir()
    (folder / "every byte").write_bytes(bytes(range(128)))
    text = "é" * 1988
    result = run(f"cat 'every byte'; echo {text}", boot=boot, files=[folder / "every byte"],
                 trace=folder / "trace", swap_image=folder / "swap", env={"TMPDIR": str(folder)})
    assert result.ok().output == bytes(range(128)).decode() + text + "\n"
    assert sorted(file.name for file in folder.iterdir()) == ["every byte", "swap", "trace"]


@needs_grub
def test_a_kernel_that_grub_cannot_load_is_reported(tmp_path):
    build = Build()
    build.kernel = tmp_path / "kernel.elf"
    build.kernel.write_text("no multiboot header")
    with pytest.raises(Error, match="GRUB could not load"):
        capture(Options(cmd="ls", boot="grub", timeout=TIMEOUT), build)


def test_exit_statuses(spin):
    assert run("no-such-program; echo next").status == 1
    assert run("echo", crash="panic").status == 3
    assert run("echo", qemuflags=["-no-such-flag"]).status == 4
    assert secondhand("run", "--timeout=1", cmd="spin", progs=[spin], boot="direct").status == 124


def test_progs_are_rebuilt_when_a_header_changes(tmp_path):
    folder = tmp_path / "week #2 $x"
    folder.mkdir()
    source = folder / "answer.c"
    source.write_text('#include <stdio.h>\n#include "n.h"\n#warning compiled\n'
                      'int main(void) { printf("%d\\n", N); }\n')
    (folder / "n.h").write_text("#define N 1\n")
    first, again = (make("run", CMD="answer", PROGS=source, BOOT="direct") for _ in range(2))
    assert first.output == again.output == "1\n"
    assert "compiled" in first.stderr and "compiled" not in again.stderr
    (folder / "n.h").write_text("#define N 2\n")
    assert run("answer", progs=[source]).output == "2\n"
    (folder / "n.h").write_text("#define N oops\n")
    broken = run("answer", progs=[source])
    assert broken.status == 4 and "oops" in broken.stderr and broken.stdout == ""


def test_files_that_cannot_be_loaded_are_refused(tmp_path):
    for name in ("a/same", "b/same", "n" * 64, "big"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    os.truncate(tmp_path / "big", 64 << 20)
    assert "both be named" in run("ls", files=[tmp_path / "a/same", tmp_path / "b/same"]).stderr
    assert "63 bytes" in run("ls", files=[tmp_path / ("n" * 64)]).stderr
    assert "use MEM=" in run("ls", files=[tmp_path / "big"]).stderr


def test_piped_input_arrives_whole_and_ends():
    lines = "".join(f"line {number}\n" for number in range(2000))
    result = run("cat > copy; cat; echo START; cat copy", stdin=lines).ok()
    assert result.output.partition("START\n")[2] == lines


def test_disk_iops_reaches_the_disk():
    with shell(disk_iops=123) as terminal:
        terminal.send("\x01c")
        terminal.expect(r"\(qemu\)")
        terminal.send("info block\r")
        terminal.expect("iops=123 ")


def test_runs_at_once_keep_their_own_swap():
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: run("thrash", frames=32), range(3)))
    assert all(result.ok().vmstat["swap_ins"] > 0 for result in results)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_signal_leaves_no_qemu_and_no_files(number, spin, tmp_path):
    command = [SECONDHAND, "run", *flags(cmd="spin", progs=[spin], boot="direct"), "--timeout=120"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          env={**os.environ, "TMPDIR": str(tmp_path)}, start_new_session=True,
                          preexec_fn=with_default_signals) as launcher:
        try:
            assert launcher.stdout.readline() == b"spinning\n"
            assert processes_using(tmp_path)
            launcher.send_signal(number)
            assert launcher.wait(60) == -number
        finally:
            end(launcher)
    deadline = time.monotonic() + 30
    while number == signal.SIGKILL and processes_using(tmp_path) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert processes_using(tmp_path) == []
    assert number == signal.SIGKILL or list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("cmd, leave, succeeds", [
    ("", lambda terminal: terminal.send("exit\r"), True),
    ("", lambda terminal: terminal.send("\x01x"), True),
    ("", lambda terminal: terminal.process.terminate(), False),
    ("spin", lambda terminal: terminal.send("\x03"), False),
], ids=["exit", "ctrl-a-x", "sigterm", "ctrl-c"])
def test_every_way_out_restores_the_terminal(cmd, leave, succeeds, spin, tmp_path):
    command = ["make", "run", "BOOT=direct", f"CMD={cmd}", f"PROGS={spin}"]
    with Terminal(command, env={"TMPDIR": str(tmp_path)}) as terminal:
        terminal.expect("spinning" if cmd else PROMPT)
        assert termios.tcgetattr(terminal.slave) != terminal.initial_modes
        leave(terminal)
        assert (terminal.wait() == 0) == succeeds
        assert termios.tcgetattr(terminal.slave) == terminal.initial_modes
        assert os.get_blocking(terminal.slave)
    assert processes_using(tmp_path) == [] and list(tmp_path.iterdir()) == []


def test_ctrl_c_at_the_shell_goes_to_the_guest(spin):
    with shell(progs=[spin]) as terminal:
        terminal.send("spin\r")
        terminal.expect("spinning")
        terminal.send("\x03")
        terminal.expect(PROMPT)
        assert terminal.command("echo alive") == "alive\n"


def test_a_closed_pipe_ends_the_run_quietly():
    result = execute(["sh", "-c", '"$0" run --boot direct --quiet --cmd ls | true', SECONDHAND])
    assert "Traceback" not in result.stderr and "BrokenPipe" not in result.stderr


def test_a_variable_put_before_make_is_pointed_out():
    result = make("sim", REFS="1 2", env={"POLICY": "fifo"}).ok()
    assert "policy=clock" in result.stdout
    assert "POLICY in the environment is ignored" in result.stderr
