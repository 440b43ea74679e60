"""Simulated annealing of who has which plot."""
