"""Every error that blockplan raises. A message says what is wrong, where, and what to do."""


class BlockplanError(Exception):
    """The root of blockplan's errors. Its text is written for the planner."""


class InputError(BlockplanError):
    """A file, a setting or a rule cannot be used as it is. The command line exits with 2."""


class OutputError(BlockplanError):
    """A result cannot be written; what was there is intact. The command line exits with 2."""


class NoLayoutError(BlockplanError):
    """The search found no layout that keeps every hard rule. The command line exits with 3."""
