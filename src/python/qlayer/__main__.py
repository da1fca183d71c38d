"""`python -m qlayer` is the qlayer command."""

import os
import signal
import subprocess
import sys

from ._program import executable

if __name__ == "__main__":
    command = [str(executable()), *sys.argv[1:]]
    if sys.platform == "win32":
        # Ctrl-C reaches qlayer too, which has files to clean up before it ends.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
