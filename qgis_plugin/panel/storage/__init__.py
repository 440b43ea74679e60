"""Where a plan and its results are kept. Every change is on the disk at once, and can be undone.

QGIS holds two files open: the plan, and the board, which has a copy of the result that is on the
map. A result's own file is only ever replaced whole, so it can be copied or mailed at any time.
"""
