"""The `throng` command."""

import signal
import sys
import sysconfig
from pathlib import Path

from . import _native


def main() -> int:
    # The command has its own ways with Ctrl-C, and Python would only note it for afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = Path(sys.argv[0]).absolute()
    if program.suffix == ".py":
        program = Path(sysconfig.get_path("scripts"), "throng")
    return _native.main(["throng", *sys.argv[1:]], program)


if __name__ == "__main__":
    sys.exit(main())
