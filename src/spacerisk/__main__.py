"""`python -m spacerisk`."""

import sys

from spacerisk.cli import main

if __name__ == "__main__":
    sys.exit(main())
