"""`python -m pairwell` runs the command."""

import sys

from pairwell.cli import main

if __name__ == "__main__":
    sys.exit(main())
