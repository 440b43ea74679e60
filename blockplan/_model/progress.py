"""What a running search tells its caller."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Passed to the `progress` callback of `solve`, several times a second."""

    stage: str  # "compiling", "searching" or "finishing"
    fraction: float  # of the search, 0 to 1
    best: float | None = None  # the objective of the best valid layout so far
