import sys

from casecast.cli import main

sys.exit(main())
