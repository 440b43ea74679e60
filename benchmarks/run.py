"""Prints the tables of docs/benchmarks.md: all of them, or those named. Run nothing beside it."""

import sys

import choices
import clearing
import design_day
import edits
import halls
import plots
import quality
import shapes
import speed
import walkways
from harness import SHARED, command

TABLES = {
    "layouts": quality.layouts,
    "tabu": quality.papers_method,
    "baseline": speed.against_baseline,
    "scaling": speed.scaling,
    "command": speed.whole_command,
    "start-up": speed.start_up,
    "walkways": walkways.walkways,
    "design-day": design_day.design_day,
    "visits": design_day.real_visits,
    "clearing": clearing.clearing,
    "fairs": halls.fairs,
    "halls": halls.halls,
    "full-fairs": halls.full_fairs,
    "largest-fair": halls.largest_fair,
    "plots": plots.plots,
    "shapes": shapes.shapes,
    "edits": edits.edits,
    "alternatives": choices.alternatives,
    "trade-off": choices.trade_off,
}

if __name__ == "__main__":
    if not SHARED.is_dir():
        sys.exit("The benchmarks need the real maps and the tools in ../shared.")
    if set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"usage: run.py [{' | '.join(TABLES)}]...")
    command("-m", "blockplan", "compile")
    for name in sys.argv[1:] or TABLES:
        print(f"## {name}\n", flush=True)
        TABLES[name]()
