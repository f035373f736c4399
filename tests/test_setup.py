"""Hosts that lack things. Each is a PATH of links to this host's tools, with a mock apt-get."""

import os
import shutil
import sys

import pytest

from harness import ROOT, SECONDHAND, Terminal, execute, make
from launcher import packages, toolchain

INSTALLER = ROOT / "tools/make/install-packages"
QEMU_ROW = next(row.line for row in packages.rows() if row.need == "qemu")
MANAGERS = ("apt-get", "dnf", "pacman", "brew", "sudo", "id")


class Host:
    def __init__(self, folder, without):
        self.bin, self.log = folder / "bin", folder / "log"
        self.bin.mkdir()
        self.log.touch()
        self.env = {"PATH": str(self.bin), "SECONDHAND_PYTHON": sys.executable}
        for place in filter(os.path.isdir, os.get_exec_path()):
            for name in os.listdir(place):
                hidden = name in MANAGERS or name.startswith(without)
                if not hidden and not os.path.lexists(self.bin / name):
                    (self.bin / name).symlink_to(os.path.join(place, name))
        self.mock("id", "echo 1000")

    def mock(self, name, script=""):
        (self.bin / name).unlink(missing_ok=True)
        log = "" if name == "id" else f'echo "{name} $*" >>"{self.log}"'
        (self.bin / name).write_text(f"#!/bin/sh\n{log}\n{script}\n")
        (self.bin / name).chmod(0o755)

    def calls(self):
        return self.log.read_text().splitlines()


@pytest.fixture
def no_qemu(tmp_path):
    host = Host(tmp_path, without=("qemu-system",))
    host.mock("apt-get", f'case $1 in install) ln -s "{toolchain.qemu()}" "{host.bin}";; esac')
    host.mock("sudo", 'exec "$@"')
    return host


def test_every_row_has_a_known_test_and_four_systems():
    for row in packages.rows():
        assert row.test.split(":")[0] in packages.TESTS and len(row.line.split()) == 6, row.line


def test_root_installs_only_what_is_missing_and_goes_on(no_qemu):
    no_qemu.mock("id", "echo 0")
    assert make("run", CMD="echo hi", BOOT="direct", env=no_qemu.env).ok().output == "hi\n"
    update, install = no_qemu.calls()
    assert update == "apt-get update"
    assert [word for word in install.split() if word[0].islower()] == [
        "apt-get", "install", "qemu-system-x86"]


def test_a_user_sees_the_command_and_then_sudo_runs_it(no_qemu):
    with Terminal(["make", "run", "CMD=echo hi", "BOOT=direct"], env=no_qemu.env) as terminal:
        terminal.expect("sudo apt-get install -y --no-install-recommends qemu-system-x86\n")
        assert terminal.wait() == 0
    assert no_qemu.calls()[0] == "sudo apt-get update"


def test_without_a_terminal_the_line_is_only_printed(no_qemu):
    result = make("run", BOOT="direct", env=no_qemu.env)
    assert result.status != 0 and no_qemu.calls() == []
    assert "sudo apt-get install -y --no-install-recommends qemu-system-x86\n" in result.stderr


@pytest.mark.parametrize("manager, line", [
    ("dnf", "sudo dnf install qemu-system-x86-core"),
    ("pacman", "sudo pacman -S --needed qemu-system-x86"),
    ("brew", "brew install qemu"),
])
def test_other_systems_get_their_own_line(manager, line, tmp_path):
    host = Host(tmp_path, without=())
    host.mock(manager)
    result = execute([INSTALLER, QEMU_ROW], env=host.env)
    assert result.status != 0 and f"    {line}\n" in result.stderr and host.calls() == []


def test_without_grub_the_boot_is_direct(tmp_path):
    host = Host(tmp_path, without=("grub", "i686-elf-grub"))
    result = make("run", CMD="echo hi", env=host.env).ok()
    assert result.output == "hi\n" and "loads the kernel directly" in result.stderr
    assert make("run", CMD="echo hi", BOOT="grub", env=host.env).status != 0


@pytest.mark.parametrize("prefix", ["i686-elf-", "x86_64-elf-"])
def test_a_compiler_is_found_by_compiling_with_it(prefix, tmp_path, monkeypatch):
    real = toolchain.guest_tools("gcc")
    host = Host(tmp_path, without=("i686-", "x86_64-elf-"))
    for tool in ("gcc", "ld", "ar", "nm", "strip"):
        command = real["GUEST_CC" if tool == "gcc" else f"GUEST_{tool.upper()}"].split()[0]
        host.mock(f"i686-linux-gnu-{tool}", "exit 1")
        host.mock(prefix + tool, f'exec "{shutil.which(command)}" "$@"')
    monkeypatch.setenv("PATH", str(host.bin))
    monkeypatch.delenv("SECONDHAND_CROSS", raising=False)
    assert toolchain.guest_tools("gcc")["GUEST_CC"] == f"{prefix}gcc -m32"


def test_other_names_for_grub_and_gdb(tmp_path, monkeypatch):
    host = Host(tmp_path, without=("grub", "gdb"))
    host.mock("grub2-mkrescue")
    host.mock("gdb", "exit 1")  # an ARM host's, which does not know i386
    host.mock("gdb-multiarch")
    monkeypatch.setenv("PATH", str(host.bin))
    assert toolchain.grub_mkrescue() == str(host.bin / "grub2-mkrescue")
    assert toolchain.gdb() == str(host.bin / "gdb-multiarch")


@pytest.mark.slow
def test_doctor_passes_here():
    verdicts = {line.split()[1]: line.split()[0] for line in make("doctor").ok().lines}
    assert verdicts["compiler"] == verdicts["QEMU"] == verdicts["debug"] == "ok"


@pytest.mark.slow
def test_doctor_names_what_is_missing_or_broken(no_qemu):
    no_qemu.mock("id", "echo 0")
    missing = execute([SECONDHAND, "doctor"], env=no_qemu.env)
    assert missing.status == 1 and no_qemu.calls() == []
    assert "missing  QEMU      fix: apt-get update && apt-get install" in missing.stdout
    no_qemu.mock("qemu-system-i386", "exit 1")
    assert "broken   QEMU " in execute([SECONDHAND, "doctor"], env=no_qemu.env).stdout


@pytest.mark.parametrize("check, totals", [
    ('errors="0" failures="0" skipped="2" tests="5"', "10 passed, 0 failed, 2 skipped"),
    ('errors="1" failures="2" skipped="0" tests="5"', "9 passed, 3 failed, 0 skipped"),
    (None, "7 passed, 1 failed, 0 skipped"),
])
def test_ci_totals_both_suites(check, totals, tmp_path):
    def recipe(counts):
        return f"echo '<testsuites><testsuite {counts}>' >build/reports/$@.xml"

    (tmp_path / "build/reports").mkdir(parents=True)
    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    test = recipe('errors="0" failures="0" skipped="0" tests="7"')
    check = recipe(check) if check else "false"
    (tmp_path / "Makefile").write_text(f"test: ; {test}\ncheck: ; {check}\n")
    result = execute([tmp_path / ".ci/run"])
    assert result.lines[-1] == totals and (result.status == 0) == (" 0 failed" in totals)
