"""Whether the programme has room on the grid. Nothing that could be solved is refused."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from blockplan._grid.block_size import blocks_wanted
from blockplan._grid.rasterize import blocks_entered, blocks_within
from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.land import free_land
from blockplan._model.rules import blocks_needed, narrowest_blocks, waterfront_reach
from blockplan._model.wording import listed


def piece_sizes(mask: np.ndarray) -> np.ndarray:
    """The blocks in each connected piece of a mask, the largest first."""
    return np.sort(np.bincount(ndimage.label(mask)[0].ravel())[1:])[::-1]


class Room:
    def __init__(self, brief: Brief, grid: Grid) -> None:
        self._brief, self._grid = brief, grid
        self._block = grid.cell_size**2
        self._placed = [entity for entity in brief.entities if entity.fixed is None]
        self._zones = {e.zone_name: e.zone for e in self._placed if e.zone is not None}
        self._masks = {None: grid.usable} | {
            name: grid.usable & blocks_within(zone, grid.transform, grid.usable.shape)
            for name, zone in self._zones.items()
        }
        self._shore = self._shore_blocks()

    def shortages(self) -> list[str]:
        """Too little land in all, in a zone or on the shore."""
        return [*self._site_shortage(), *self._zone_shortages(), *self._shore_shortages()]

    def misfits(self) -> list[str]:
        """Entities that no single piece of the land can hold."""
        if self._brief.plan.extend_site:
            return []
        largest: dict[tuple[str | None, int, bool], int] = {}
        found = []
        for entity in self._placed:
            width = narrowest_blocks(self._brief, entity, self._grid.cell_size)
            key = entity.zone_name, width, entity.waterfront
            if key not in largest:
                largest[key] = self._largest_piece(*key)
            if self._need(entity) > largest[key] and not self._is_shortage(entity):
                found.append(self._misfit(entity, width, largest[key]))
        return found or list(self._scattered_land())

    def _is_shortage(self, entity: Entity) -> bool:
        """Whether `shortages` already tells why it does not fit."""
        mask = self._masks[entity.zone_name]
        return self._need(entity) > mask.sum() or (
            entity.waterfront and not (mask & self._shore).any()
        )

    def _need(self, entity: Entity) -> int:
        return blocks_needed(entity, self._grid.cell_size)

    def _area(self, blocks: int) -> str:
        return f"{blocks * self._block:,.0f} m²"

    def _shore_blocks(self) -> np.ndarray:
        grid, water = self._grid, self._brief.site.water
        if not any(entity.waterfront for entity in self._placed):
            return grid.usable
        near = water.buffer(waterfront_reach(self._brief, grid.cell_size) * 1.01)
        return blocks_entered(near, grid.transform, grid.usable.shape)

    def _site_shortage(self) -> Iterator[str]:
        brief, size = self._brief, self._grid.cell_size
        wanted, usable = blocks_wanted(brief, size), int(self._grid.usable.sum())
        if wanted <= usable or brief.plan.extend_site:
            return
        area, free = sum(entity.area for entity in self._placed), free_land(brief)
        if area <= free:
            remedy = f"The land itself has {free:,.0f} m², so a smaller cell_size may make room."
        else:
            remedy = f"Take at least {self._area(wanted - usable)} out of the programme, "
            remedy += "check the areas' unit, or give more land."
        if brief.plan.setback:
            lost = brief.site.land.area - brief.site.land.buffer(-brief.plan.setback).area
            remedy += f" The setback of {brief.plan.setback:g} m takes {lost:,.0f} m² of the land."
        yield (
            f"The programme does not fit: it needs {area:,.0f} m², or {wanted:,} blocks of "
            f"{size:g} m, and the site has {usable:,} usable blocks, or {self._area(usable)}. "
            + remedy
        )

    def _zone_shortages(self) -> Iterator[str]:
        for name, zone in self._zones.items():
            if self._may_grow(zone):
                continue
            inner = {other for other, shape in self._zones.items() if zone.covers(shape)}
            members = [entity for entity in self._placed if entity.zone_name in inner]
            wanted, usable = sum(map(self._need, members)), int(self._masks[name].sum())
            if wanted > usable:
                yield (
                    f"The zone '{name}' has {self._area(usable)} of usable blocks, and its "
                    f"entities ({listed(e.name for e in members)}) need {self._area(wanted)}. "
                    "Enlarge the zone, or take entities out of it."
                )

    def _may_grow(self, zone: BaseGeometry) -> bool:
        return self._brief.plan.extend_site and not self._brief.site.boundary.covers(zone)

    def _shore_shortages(self) -> Iterator[str]:
        for zone, mask in self._masks.items():
            names = [e.name for e in self._placed if e.waterfront and e.zone_name == zone]
            if not names or not mask.any() or (mask & self._shore).any():
                continue
            if self._brief.site.water.is_empty:
                lack, remedy = "the plan has no water", "Add the water layer"
            elif zone is None:
                lack, remedy = "no usable block is beside water", "Check the water layer"
            else:
                lack, remedy = f"the zone '{zone}' has no shore", "Extend the zone to the water"
            yield (
                f"{listed(names)} must be on the waterfront, but {lack}. {remedy}, or clear the "
                "waterfront column."
            )

    def _largest_piece(self, zone: str | None, width: int, is_waterfront: bool) -> int:
        mask = self._masks[zone]
        if width > 1:  # only where a square of that side can stand
            mask = ndimage.grey_opening(mask, size=(width, width), mode="constant")
        labels = ndimage.label(mask)[0]
        sizes = np.bincount(labels.ravel())
        sizes[0] = 0
        return int((sizes[labels[self._shore]] if is_waterfront else sizes).max(initial=0))

    def _misfit(self, entity: Entity, width: int, largest: int) -> str:
        land = "usable land" + (f" in the zone '{entity.zone_name}'" if entity.zone_name else "")
        land += " on the waterfront" if entity.waterfront else ""
        land += f" that is at least {width * self._grid.cell_size:g} m wide" if width > 1 else ""
        return (
            f"'{entity.name}' fits nowhere: it needs {self._area(self._need(entity))}, and the "
            f"largest piece of {land} has {self._area(largest)}. Make it smaller, split it, relax "
            "its rules, or try a smaller cell_size."
        )

    def _scattered_land(self) -> Iterator[str]:
        """Entities of some size and above can only use the pieces of that size and above."""
        pieces = piece_sizes(self._grid.usable)
        for least in sorted(set(map(self._need, self._placed)), reverse=True):
            large = [entity for entity in self._placed if self._need(entity) >= least]
            wanted, usable = sum(map(self._need, large)), int(pieces[pieces >= least].sum())
            if usable < wanted <= pieces.sum():
                yield (
                    f"{listed(e.name for e in large)} do not all fit: they need "
                    f"{self._area(wanted)}, and the pieces of land that are large enough for any "
                    f"of them have {self._area(usable)}. Make some smaller, or split them."
                )
                return
