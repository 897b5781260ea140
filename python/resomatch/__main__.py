"""The command `resomatch`, which is also `python -m resomatch`."""

import signal
import sys

from resomatch import _native


def main() -> int:
    """Runs the command that the arguments name, and gives its exit status."""
    # Python's handler would only take note of Ctrl-C until the command is done. A signal that is ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["resomatch", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
