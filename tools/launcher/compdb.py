"""compile_commands.json, for clangd and clang-tidy."""

import json
import shlex
import subprocess
from pathlib import Path

from launcher import ROOT, packages
from launcher.build import GUEST_PRODUCTS, Build, locked, outside_make


def _entry(line: str) -> dict[str, object]:
    """Clang's tools bring their own freestanding headers, and cannot use GCC's."""
    source, side, *flags = shlex.split(line)
    if side == "guest":
        at = flags.index("-isystem")
        flags[at:at + 2] = ["--target=i686-elf"]
        flags[flags.index("-nostdinc")] = "-nostdlibinc"
    return {"directory": str(ROOT), "file": source, "arguments": ["clang", *flags, "-c", source]}


def write_compile_commands(file: Path) -> None:
    build = Build()
    packages.require(*build.needs(*GUEST_PRODUCTS))
    with locked(build.host_folder):
        listing = subprocess.run(build.make_command("build.mk") + ["-s", "list-commands"],
                                 cwd=ROOT, env=outside_make(), stdout=subprocess.PIPE, text=True,
                                 check=True)
    file.write_text(json.dumps(list(map(_entry, listing.stdout.splitlines())), indent=1) + "\n")
