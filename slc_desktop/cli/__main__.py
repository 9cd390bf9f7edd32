import sys

from slc_desktop.cli import main

sys.exit(main())
