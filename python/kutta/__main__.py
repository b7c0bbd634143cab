"""The `kutta` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command, and returns its exit code."""
    # Python's own handler would only act once the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["kutta", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
