"""`python -m acplab` starts the program, even if pip has put it in a folder that is not on the PATH.

Jupyter starts the kernel in this way, since a wheel cannot know where it will be installed.
"""

import os
import signal
import subprocess
import sys
from importlib import metadata


def program() -> str:
    for file in metadata.files("acplab") or []:
        if file.name in ("acplab", "acplab.exe") and os.path.isfile(str(file.locate())):
            return os.path.realpath(str(file.locate()))
    sys.exit("error: the acplab program is missing; install its wheel again")


def main() -> None:
    command = [program(), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process, so this one waits, and leaves Ctrl-C to the program.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
