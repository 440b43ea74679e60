"""Searches for who goes where."""

from blockplan._errors import InputError
from blockplan._kinds.builder import Builder
from blockplan._model.layout import Layout
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Problem
from blockplan._search.control import Budget


class PlotsBuilder(Builder):
    def __init__(self, *_: object) -> None:
        raise InputError("Plots cannot be searched yet. Use score or compare.")

    @staticmethod
    def warm_up(plan: Plan, jobs: int) -> None:
        return

    @staticmethod
    def run(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
        raise NotImplementedError

    def shortfall(self, failure: Failure) -> tuple[str, list[str]]:
        raise NotImplementedError

    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        return None


BUILDER = PlotsBuilder
