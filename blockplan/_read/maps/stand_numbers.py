"""The stand numbers that an earlier result has."""

from collections.abc import Mapping

from shapely.geometry.base import BaseGeometry

from blockplan._model.stands import Earlier, Number, number_column
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import names_in
from blockplan._read.names import Names, as_text


def numbered(
    layer: Layer, names: Names, shapes: Mapping[int, BaseGeometry | None]
) -> dict[str, Earlier]:
    """By name. `shapes` are the layer's, by position in the programme. A cell that is not a stand
    number is passed over, since the column may be the user's own."""
    if not shapes or (column := number_column(layer.columns)) is None:
        return {}
    found, at = {}, layer.columns.index(column)
    for name, row in zip(names_in(layer, required=True, known=names), layer.rows(), strict=True):
        position, number = names.find_cut(name), Number.read(as_text(row[at]))
        if position is not None and number and (shape := shapes.get(position)):
            found[names.names[position]] = Earlier(number, shape)
    return found
