"""The `secondhand` command. A module adds verbs by listing them in `VERBS`: see verbs.py."""

import sys
from pathlib import Path

VERSION = "1.0.0"

ROOT = Path(__file__).resolve().parents[2]
INSTALLED = (ROOT / "INSTALLED").exists()  # a packaged copy: prebuilt, and never written to

# Exit statuses.
SUCCESS, FAILED, USAGE, PANICKED, HOST_FAILED, TIMED_OUT = 0, 1, 2, 3, 4, 124


class Error(Exception):
    """Ends the command with a message for the user, and no traceback."""

    def __init__(self, message: str, status: int = USAGE) -> None:
        super().__init__(message)
        self.status = status


def note(message: str) -> None:
    """Tells the user something that is not a result."""
    print(f"secondhand: {message}", file=sys.stderr, flush=True)
