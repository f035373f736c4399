"""Debian's i386 Linux, unpacked under build/ and never installed, and an initrd for it."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Optional

from bench import FOLDER, SOURCES
from launcher import HOST_FAILED, ROOT, Error, note, packages, toolchain

UNPACKED = FOLDER / "linux"
METAPACKAGE = "linux-image-686"  # without PAE, so its page tables are like Secondhand's
ADVICE = f"LINUX_DEB names a copy of the kernel package that Debian 12's {METAPACKAGE} " \
    "depends on, and LINUX=off does without"

# The IDE disk's drivers, each after those that it needs. A kernel may have some built in.
MODULES = ("scsi_common", "scsi_mod", "libata", "crct10dif_common", "crct10dif_generic",
           "crc-t10dif", "crc64", "crc64_rocksoft_generic", "crc64-rocksoft", "t10-pi", "sd_mod",
           "ata_piix")
COMPILER = ["i686-linux-gnu-gcc", "-O2", "-march=i686", "-fno-omit-frame-pointer", "-fno-pie",
            "-Wall", "-Wextra", "-static", f"-I{ROOT}"]

# The host's sources of packages, with lists and caches of our own and none of the host's hooks.
APT_CONFIG = """\
Dir::State "{folder}";
Dir::State::status "/dev/null";
Dir::Cache "{folder}";
APT::Architecture "i386";
#clear APT::Architectures;
APT::Architectures:: "i386";
#clear APT::Update;
"""


def _run(command: list[str], folder: Path, stdin: bytes = b"") -> bytes:
    done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True)
    if done.returncode != 0:
        raise Error(f"{command[0]} failed while preparing Linux ({ADVICE}):\n"
                    f"{done.stderr.decode(errors='replace')}", HOST_FAILED)
    return done.stdout


def _download(folder: Path) -> Path:
    if not toolchain.which("apt-get"):
        raise Error(f"fetching Linux needs apt-get; {ADVICE}", HOST_FAILED)
    note(f"fetching Debian's {METAPACKAGE} into {UNPACKED.relative_to(ROOT)}")
    (folder / "lists/partial").mkdir(parents=True)
    (folder / "apt.conf").write_text(APT_CONFIG.format(folder=folder))
    _run(["apt-get", "-c", "apt.conf", "update"], folder)
    depends = _run(["apt-cache", "-c", "apt.conf", "depends", METAPACKAGE], folder)
    package = re.search(r"Depends: (linux-image-\S+)", depends.decode())
    if not package:
        raise Error(f"this host's package sources have no {METAPACKAGE}; {ADVICE}", HOST_FAILED)
    _run(["apt-get", "-c", "apt.conf", "download", package[1]], folder)
    return next(folder.glob("*.deb"))


def _unpack(package: Optional[Path]) -> None:
    """Keeps only the kernel and the modules that are needed."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER) as scratch:
        folder = Path(scratch)
        package = package.absolute() if package else _download(folder)
        _run(["dpkg-deb", "--extract", str(package), "all"], folder)
        kernel = next(folder.glob("all/boot/vmlinuz-*"), None)
        if not kernel:
            raise Error(f"{package.name} holds no kernel; {ADVICE}")
        shutil.rmtree(UNPACKED, ignore_errors=True)
        UNPACKED.mkdir(parents=True)
        for module in folder.glob("all/**/*.ko"):
            if module.stem in MODULES:
                shutil.copy(module, UNPACKED / f"{MODULES.index(module.stem):02}-{module.name}")
        shutil.copy(kernel, UNPACKED / "vmlinuz.new")
        (UNPACKED / "vmlinuz.new").rename(UNPACKED / "vmlinuz")


def prepare(package: Optional[Path]) -> tuple[Path, Path]:
    """Returns the kernel, fetched if there is none yet, and an initrd built afresh."""
    packages.require("bench")
    kernel, initrd = UNPACKED / "vmlinuz", UNPACKED / "initrd"
    if package or not kernel.exists():
        _unpack(package)
    sources = [str(SOURCES / name) for name in ("on_linux.c", "driver.c", "workloads.c")]
    _run([*COMPILER, *sources, "-o", "init"], UNPACKED)
    names = "\n".join(["init", *(module.name for module in UNPACKED.glob("*.ko"))])
    initrd.write_bytes(_run(["cpio", "--create", "--format=newc"], UNPACKED, names.encode()))
    return kernel, initrd
