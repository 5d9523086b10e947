"""The command `medial`."""

import signal
import sys

from ._native import command


def main() -> int:
    """Run the program on this process's arguments, and give its exit status."""
    # Python would put Ctrl-C off until the program returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["medial", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
