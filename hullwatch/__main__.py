"""python -m hullwatch"""

from hullwatch.cli import main

main()
