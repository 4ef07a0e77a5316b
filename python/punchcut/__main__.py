"""The `punchcut` command."""

import signal
import sys

from . import _native


def main(name: str | None = None) -> int:
    """Runs the command under the name that it was started by, unless given another."""
    # Python would only look at a signal once the command has finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main([name or sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main("punchcut"))
