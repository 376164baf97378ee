import sys

from wearout.cli import main

sys.exit(main())
