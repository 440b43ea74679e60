"""What a distance rule measures on plots: wall to wall, or in a building doorway to doorway."""

import numpy as np
import shapely

from blockplan._model.brief import Site


def gaps_from_plot(site: Site, plot: int) -> np.ndarray:
    """Metres to each plot."""
    if site.building:
        return np.asarray(site.building.gaps[plot])
    return np.asarray(shapely.distance(site.plots[plot].shape, site.plot_shapes))


def gaps_from_gate(site: Site, entrance: int) -> np.ndarray:
    """Metres to each plot."""
    if site.building:
        return np.asarray(site.building.gate_gaps[entrance])
    return np.asarray(shapely.distance(site.entrances[entrance].point, site.plot_shapes))
