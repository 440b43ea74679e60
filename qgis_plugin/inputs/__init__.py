"""From the parameters of an algorithm to the flags of the engine."""
