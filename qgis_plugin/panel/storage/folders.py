"""Where a plan keeps its results."""

from pathlib import Path


def results_folder(plan: Path) -> Path:
    return plan.with_name(f"{plan.stem} results")


def is_taken(plan: Path) -> bool:
    """By a plan, or by the results of one that is gone, which a new plan would show as its own."""
    return plan.exists() or any(results_folder(plan).glob("*"))
