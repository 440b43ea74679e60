"""How far geometry may be out before it counts."""

NOISE = 0.02  # metres by which reprojection and rounded coordinates may move a vertex
WOBBLE = 0.05  # metres by which a wall that was traced by hand may stray from a straight line
HAIR = 1e-6  # blocks: the error of arithmetic, as in an outline that runs along a block's edge
ON_LINE = 1e-3  # metres within which a point lies on a line

# Half a walkway, in widths. A centre line keeps a little less than that from every wall, so that a
# gap of exactly the width is still passable after NOISE. Paving reaches a little further, because
# its arcs are drawn as chords, and a wall that near is therefore on the walkway.
CLEAR_HALF, PAVED_HALF = 0.494, 0.507
