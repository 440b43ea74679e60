import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from blockplan._search.shapes import blocks_of, is_thick, measure, shape_from


@st.composite
def stacks(draw):
    """Masks of up to four bands, each touching the one before."""
    rows, low, high = [], 0, 12
    for _ in range(draw(st.integers(1, 4))):
        shared = draw(st.integers(low, high - 1))
        low, high = draw(st.integers(0, shared)), draw(st.integers(shared + 1, 12))
        rows += [(np.arange(12) >= low) & (np.arange(12) < high)] * draw(st.integers(1, 4))
    return np.array(rows).T if draw(st.booleans()) else np.array(rows)


def record_of(mask):
    return shape_from(np.nonzero(mask)).reshape(1).view(np.recarray)[0]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(stacks(), st.integers(2, 4))
def test_a_shape_is_thick_if_a_square_can_slide_all_over_it(mask, side):
    square, padded = np.ones((side, side), bool), np.pad(mask, side)
    positions = ndimage.binary_erosion(padded, square)
    is_covered = (ndimage.binary_opening(padded, square) == padded).all()
    assert is_thick(record_of(mask), side) == (is_covered and ndimage.label(positions)[1] == 1)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(stacks())
def test_bands_hold_the_same_blocks(mask):
    shape, back = record_of(mask), np.zeros_like(mask)
    back[blocks_of(shape)] = True
    measure(shape, int(mask.sum()))
    assert (back == mask).all()
    assert shape.area == mask.sum()


def test_a_ring_is_no_stack_of_bands():
    assert record_of(np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)).bands == 0
