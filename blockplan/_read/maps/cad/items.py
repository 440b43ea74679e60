"""Every item of model space, out of its blocks, with its layer and whether a CAD user sees it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ezdxf.xclip import XClip

from blockplan._read.maps.cad.document import unescaped
from blockplan._read.names import folded

_DEEPEST_BLOCK = 16  # stops a block that contains itself
_MOST_ITEMS = 3_000_000  # blocks within blocks multiply


@dataclass(frozen=True)
class Item:
    layer: str
    entity: Any = None
    hidden_by: frozenset[str] = frozenset()  # layers that are frozen or switched off, folded
    is_invisible: bool = False
    fault: str = ""  # why it cannot be read, as the warning words it


def items_of(drawing: Any) -> list[Item]:
    items = _Unpacker(drawing).items(drawing.modelspace(), Item("0"), 0)
    if len(found := list(islice(items, _MOST_ITEMS + 1))) > _MOST_ITEMS:
        raise ValueError(f"it has over {_MOST_ITEMS:,} items, so purge all but the site")
    return found


class _Unpacker:
    def __init__(self, drawing: Any) -> None:
        layers = {folded(unescaped(layer.dxf.name)): layer for layer in drawing.layers}
        self._names = {key: unescaped(layer.dxf.name) for key, layer in layers.items()}
        self._frozen = {key for key, layer in layers.items() if layer.is_frozen()}
        self._off = {key for key, layer in layers.items() if layer.is_off()}

    def items(self, entities: Iterable[Any], parent: Item, depth: int) -> Iterator[Item]:
        """In a block, layer 0 stands for that of the insert. Freezing an insert's layer hides all
        of the block, and switching it off only what is on that layer."""
        for entity in entities:
            own = unescaped(_value(entity, "layer", "0"))
            layer = parent.layer if own == "0" else self._names.setdefault(folded(own), own)
            is_block, key = entity.dxftype() in ("INSERT", "ACAD_PROXY_ENTITY"), folded(layer)
            is_hidden = key in self._frozen or (key in self._off and not is_block)
            is_invisible = _value(entity, "invisible", 0) or (
                entity.dxftype() == "ATTRIB" and entity.is_invisible
            )
            hidden_by = parent.hidden_by | {key} if is_hidden else parent.hidden_by
            item = Item(layer, entity, hidden_by, parent.is_invisible or bool(is_invisible))
            yield from self._contents(item, depth) if is_block else [item]

    def _contents(self, item: Item, depth: int) -> Iterator[Item]:
        entity, skipped = item.entity, list[Any]()
        try:
            if entity.dxftype() != "INSERT":
                contents = list(entity.virtual_entities())
                skipped += [] if contents else [entity]
            elif (block := entity.block()) is None or depth >= _DEEPEST_BLOCK:
                raise LookupError
            elif block.block.is_xref or block.block.is_xref_overlay:
                yield replace(item, fault="reference to another drawing")
                return
            else:
                if XClip(entity).has_clipping_path and XClip(entity).is_clipping_enabled:
                    yield replace(item, fault="clipping frame")
                contents = []
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    contents += copy.attribs
                    contents += copy.virtual_entities(
                        skipped_entity_callback=lambda part, _: skipped.append(part)
                    )
        except Exception:  # ezdxf may raise anything at a broken item
            yield replace(item, fault="broken or missing block")
            return
        for lost in self.items([one for one in skipped if one is not entity], item, _DEEPEST_BLOCK):
            yield replace(lost, fault=f"{lost.entity.dxftype()} in a block")
        if entity in skipped:
            yield replace(item, fault="object of an add-on")
        yield from self.items(contents, item, depth + 1)


def _value(entity: Any, name: str, default: Any) -> Any:
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    return entity.graphic_properties().get(name, default)  # of a kind that ezdxf does not know
