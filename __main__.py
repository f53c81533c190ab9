"""``python3 -m hybrid_geoid`` is the command line."""

import sys

from .cli import main

sys.exit(main())
