"""Gathers rows of any table into the cells of a map."""

import numpy as np
import pandas as pd

from kilopost.plot.look import Floats, SpeedMap, ratio


def even_edges(begin: float, end: float, width: float) -> Floats:
    """The last cell may be short."""
    return np.append(begin + np.arange(0, end - begin - 1e-6 * width, width), end)


class Grid:
    def __init__(self, times: Floats, positions: Floats, most_cells: int) -> None:
        """Neighbouring cells are merged, along the axis that has more, until they are so few."""
        edges = [times, positions]
        strides = np.ones(2, dtype=int)
        while (counts := -(-np.array([len(e) - 1 for e in edges]) // strides)).prod() > most_cells:
            strides[counts.argmax()] += 1 + strides[counts.argmax()] // 16
        self._edges = [np.append(e[:-1:n], e[-1]) for e, n in zip(edges, strides, strict=True)]
        self._sums = np.zeros((5, *counts))

    def add(self, rows: pd.DataFrame) -> None:
        """Of `time_s` and `position_m`: `speed_km_h` with its `weight`, and `flow_veh_h` and
        `density_veh_km` with their `area`.
        """
        cell = np.zeros(len(rows), dtype=int)
        for edges, places in zip(self._edges, (rows.time_s, rows.position_m), strict=True):
            cell = cell * (len(edges) - 1) + np.searchsorted(edges[1:-1], places, "right")
        weight = rows.weight.where(rows.speed_km_h.notna(), 0)
        terms = [weight * rows.speed_km_h, weight]
        terms += [rows.area * rows.flow_veh_h, rows.area * rows.density_veh_km, rows.area]
        for total, term in zip(self._sums, terms, strict=True):
            total += np.bincount(cell, term.fillna(0), total.size).reshape(total.shape)

    def speed_map(self) -> SpeedMap:
        speed, weight, flow, density, area = self._sums
        times, positions = self._edges
        return SpeedMap(
            times, positions, ratio(speed, weight), ratio(flow, area), ratio(density, area)
        )
