"""`python -m spacerisk`."""

import sys

from spacerisk.cli import program

if __name__ == "__main__":
    sys.exit(program())
