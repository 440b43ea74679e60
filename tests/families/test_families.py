"""A quick sample of both families. run.py beside this file runs any range of seeds."""

import pytest
from families.checks import FAMILIES, Seed, failures
from families.forms import FORMS, form_of
from families.grounds import KINDS
from families.planting import kind_of

# Each form once, and each kind two or three times. In 147, two walls are as good for a door.
SAMPLE = [*range(9), 147]


@pytest.mark.parametrize("number", SAMPLE, ids=lambda n: f"{n}-{kind_of(n)}-{form_of(n).__name__}")
def test_a_planted_plan_is_solved_in_either_form(number, tmp_path):
    seed = Seed(number, tmp_path)
    assert [line for family in FAMILIES for line in failures(seed, family)] == []


def test_the_seeds_pair_every_kind_with_every_form():
    pairs = len(KINDS) * len(FORMS)
    assert len({(kind_of(number), form_of(number)) for number in range(pairs)}) == pairs
