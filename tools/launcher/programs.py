"""PROGS: C files from anywhere on the host, built as guest programs."""

import hashlib
import os
import re
from pathlib import Path
from typing import NamedTuple

from launcher import INSTALLED, ROOT, packages
from launcher.build import Build, locked

BUILD_FILES = ("user/user.ld", "tools/make/flags.mk", "tools/make/program.mk")


class Program(NamedTuple):
    name: str
    symbols: Path  # for GDB
    stripped: Path  # for the guest


def _included_files(dependencies: Path) -> list[Path]:
    """Reads the rule that the compiler wrote for make."""
    rule = os.fsdecode(dependencies.read_bytes()).replace("\\\n", " ").removeprefix("program:")
    names = re.findall(r"(?:\\[ #]|\S)+", rule)
    return [ROOT / re.sub(r"\\([ #])", r"\1", name).replace("$$", "$") for name in names]


def _fingerprint(build: Build, dependencies: Path) -> str:
    """Changes when anything that the program was made from does. Empty if that is unknown."""
    digest = hashlib.sha256()
    try:
        for file in _included_files(dependencies) + [ROOT / name for name in BUILD_FILES]:
            digest.update(file.read_bytes())
        digest.update(str((build.folder / "libc.a").stat().st_mtime_ns).encode())
    except OSError:
        return ""
    return digest.hexdigest()


def build_program(build: Build, source: Path, scratch: Path) -> Program:
    """A checkout keeps the result for the next run. An installed copy builds in `scratch`."""
    name, source = source.stem, source.absolute()
    key = hashlib.sha256(os.fsencode(source)).hexdigest()[:16]
    folder = (scratch if INSTALLED else build.folder) / "progs" / key
    dependencies, made_from = folder / f"{name}.d", folder / "fingerprint"
    with locked(folder):
        fingerprint = _fingerprint(build, dependencies)
        if not (fingerprint and made_from.exists() and made_from.read_text() == fingerprint):
            made_from.unlink(missing_ok=True)
            packages.require("make", build.family)
            build.make("program.mk", SOURCE=str(source), PROGRAM=str(folder / name))
            made_from.write_text(_fingerprint(build, dependencies))
    return Program(name, folder / f"{name}.elf", folder / f"{name}.stripped")
