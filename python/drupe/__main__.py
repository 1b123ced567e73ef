"""The command `drupe`, which is also `python -m drupe`."""

import os
import signal
import sys

from . import _native


def _script() -> str | None:
    """The installed command, at which `drupe links` points its links."""
    import shutil
    import sysconfig

    folders = [os.path.dirname(os.path.realpath(sys.argv[0])), sysconfig.get_path("scripts")]
    return shutil.which("drupe", path=os.pathsep.join(folders))


def main() -> None:
    """Runs the command line, which ends the process."""
    # Python's handler would only leave a note, which nothing reads before the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.main(sys.argv, _script() if "links" in sys.argv else None)


if __name__ == "__main__":
    main()
