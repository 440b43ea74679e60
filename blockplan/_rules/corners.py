"""At most, or exactly, so many corners."""

from collections.abc import Iterator

from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed
from blockplan._model.outlines import count_corners
from blockplan._model.problem import MOST_CORNERS
from blockplan._model.wording import listed
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Cell, Column, Limits, Rule


def _read_count(cell: Cell) -> int:
    value, unit = cell.number()
    cell.require(not unit and value in range(4, 65, 2), "Give an even number from 4 to 64.")
    return int(value)


def _read_rule(cell: Cell) -> str:
    word = "".join(filter(str.isalnum, cell.text().casefold()))
    cell.require(word in ("atmost", "exactly", "exact"), "Use at-most or exactly.")
    return "at-most" if word == "atmost" else "exactly"


# A Shapefile cuts headings to ten letters.
MAX_CORNERS = Column("max_corners", _read_count, ("maxcorner",))
CORNER_RULE = Column("corner_rule", _read_rule, ("cornerrul",))


def has_exact_corners(entity: Entity) -> bool:
    return CORNER_RULE.of(entity) == "exactly"


class Corners(Rule):
    name, rank, is_known_to_tabu = "corners", 20, True
    is_about_form = True
    columns = (MAX_CORNERS, CORNER_RULE)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        entity = brief.entities[index]
        bound = "exactly" if has_exact_corners(entity) else "at most"
        yield f"{bound} {MAX_CORNERS.of(entity)} corners"

    def cost_of_blocks(self, brief: Brief, cell_size: float) -> float:
        exact = filter(has_exact_corners, brief.free_form)
        return 0.3 * any(blocks_needed(e, cell_size) < MAX_CORNERS.of(e) for e in exact)

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        exact = list(filter(has_exact_corners, brief.free_form))
        beyond = [entity.name for entity in exact if MAX_CORNERS.of(entity) > MOST_CORNERS]
        if beyond and brief.plan.method != "tabu":
            yield (
                f"{listed(beyond)} must have more than {MOST_CORNERS} corners, which is the most "
                "that the search can give. Use the corner_rule at-most or fewer corners, or draw "
                "the outline and make it fixed."
            )
        for entity in exact:
            corners, blocks = MAX_CORNERS.of(entity), blocks_needed(entity, grid.cell_size)
            if blocks < (fewest := {4: 1, 6: 3, 8: 4, 10: 5}.get(corners, corners // 2 - 1)):
                yield (
                    f"'{entity.name}' must have exactly {corners} corners, which takes at least "
                    f"{fewest} blocks, but its {entity.area:,.0f} m² make {blocks} of "
                    f"{grid.cell_size:g} m. Use the corner_rule at-most, fewer corners or a "
                    "smaller cell_size."
                )

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        entity = brief.entities[index]
        limits.form["max_corners"] = MAX_CORNERS.of(entity)
        limits.form["exact_corners"] = has_exact_corners(entity)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if not outline.is_free_form:
            return
        corners, limit = count_corners(outline.shape), MAX_CORNERS.of(outline.entity)
        if has_exact_corners(outline.entity) and corners != limit:
            yield f"has {corners} corners, but must have exactly {limit}"
        elif corners > limit:
            yield f"has {corners} corners, but may have at most {limit}"
