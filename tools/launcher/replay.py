"""A machine that runs once while QEMU records it, and from then on replays that run."""

import subprocess

from launcher import HOST_FAILED, Error, note
from launcher.machine import Machine, escaped


class RecordedMachine(Machine):
    _mode = "record"

    def record(self) -> None:
        """Runs to the end. A failure or a panic is worth replaying too."""
        backing = ["-F", "raw", "-b", str(self.swap_image)] if self.options.swap else []
        size = [] if backing else ["1M"]
        done = subprocess.run(["qemu-img", "create", "-q", "-f", "qcow2", *backing,
                               str(self.directory / "replay.qcow2"), *size])
        if done.returncode != 0:
            raise Error("qemu-img could not make the recording's disk", HOST_FAILED)
        note("recording the whole run first")
        self.run()
        note("replaying it under GDB")
        self._mode = "replay"

    def disk_flags(self) -> list[str]:
        """The disk holds the snapshot that going backwards starts from, so there is always one.
        With the APIC's option ROM, going backwards deadlocks QEMU."""
        disk, log = (escaped(self.directory / name) for name in ("replay.qcow2", "replay.log"))
        flags = ["-global", "apic.vapic=off",
                 "-icount", f"shift=3,rr={self._mode},rrfile={log},rrsnapshot=init",
                 "-drive", f"file={disk},format=qcow2,if=none,id=image,cache=unsafe"]
        if self.options.swap:
            flags += ["-drive", "driver=blkreplay,if=none,image=image,id=swap",
                      "-device", "ide-hd,drive=swap,bus=ide.0,rerror=report,werror=report"]
        return flags
