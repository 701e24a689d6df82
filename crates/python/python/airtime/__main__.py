"""The `airtime` command, which is also `python -m airtime`."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Run the command line, and return its exit status."""
    # Python's handler would wait for the command to end. The command sets its own.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = os.path.join(os.path.dirname(sys.executable), "airtime")
    program = script if sys.argv[0].endswith(".py") else os.path.abspath(sys.argv[0])
    return _native.main(["airtime", *sys.argv[1:]], program)


if __name__ == "__main__":
    sys.exit(main())
