"""The command `knotary`, also run as `python -m knotary`."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would wait for the compiled code to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["knotary", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
