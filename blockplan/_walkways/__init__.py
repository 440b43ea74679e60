"""Walkways: what can be reached, the network that reaches it, and its footfall."""
