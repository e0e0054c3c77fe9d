import sys

from labuncert.cli import main

sys.exit(main())
