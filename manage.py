#!/usr/bin/env python
"""Django's command line. `./run manage …` does the same inside the project's environment."""

import sys

from labuncert.cli import manage

if __name__ == "__main__":
    manage(sys.argv[1:])
