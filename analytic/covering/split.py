"""(P4)' for several networks at once: the shares of the work that do best by the worst off."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analytic.case import MEETS, NO_STATIONS
from analytic.design import Cell, Design
from analytic.groupings import rows_for
from analytic.jit import Floats
from analytic.network import cell_of
from analytic.problem import TOLERANCE
from analytic.queueing.convolution import FIRST, HIGH, LOAD, LOW, log_throughput
from analytic.queueing.work_split import allocate

Networks = Sequence[Design]

_HOPELESS = -1e3
"""In place of the logarithm of 0, which the solver cannot work with."""


def is_open(cell: Cell) -> bool:
    """Whether its work can be split in more than one way."""
    return cell.make.groups > 1 and cell.make.lows != cell.make.highs


def shared_split(networks: Networks, needed: Sequence[Floats], pallets: int) -> Networks | None:
    """The networks with those shares, if each then has the throughput that it needs."""
    split = _Split(networks, needed, pallets)
    if not split.optimise():
        return None

    def cells(network: Design) -> tuple[Cell, ...]:
        return tuple(
            cell_of(cell.make, cell.machines, split.shares_of(role)) if is_open(cell) else cell
            for role, cell in enumerate(network.cells)
        )

    return [replace(each, cells=cells(each)) for each in networks]


class _Split:
    """The unknowns `x` are the open shares, and last the least log(throughput / needed)."""

    def __init__(self, networks: Networks, needed: Sequence[Floats], pallets: int) -> None:
        every, self._pallets = [(*each.cells, each.fleet) for each in networks], pallets
        cells = every[0]
        self._roles = np.repeat(range(len(cells)), [cell.make.groups for cell in cells])
        work = np.array([[c.make.workload / c.make.available for c in each] for each in every])
        self._loads = (work * np.reshape(needed, (-1, 1)))[:, self._roles]  # of a group's role
        whole = np.array([cell.make.workload or 1.0 for cell in cells])[self._roles]
        self._shares = np.concatenate([cell.workloads for cell in cells]) / whole
        self._lows = np.concatenate([cell.make.lows for cell in cells]) / whole
        highs = np.concatenate([cell.make.highs for cell in cells]) / whole
        servers = [machines for cell in cells for machines in cell.machines]
        self._highs = np.minimum(highs, servers / np.maximum(self._loads.max(axis=0), TOLERANCE))
        self._table = rows_for(servers, self._lows.tolist(), self._highs.tolist())
        self._table[:, FIRST] = np.diff(self._roles, prepend=-1)
        roles = [role for role, cell in enumerate(cells) if is_open(cell)]
        self._open = np.isin(self._roles, roles)
        self._totals = np.equal.outer(roles, [*self._roles[self._open], -1]).astype(float)

    def shares_of(self, role: int) -> list[float]:
        return [float(share) for share in self._shares[self._roles == role]]

    def optimise(self) -> bool:
        """Returns whether every network has enough."""
        from scipy.optimize import minimize  # slow to import

        lows, highs, totals = self._lows[self._open], self._highs[self._open], self._totals
        if np.any(self._lows > self._highs) or np.any(totals[:, :-1] @ highs < 1 - TOLERANCE):
            return False
        self._shares = np.clip(self._shares, self._lows, self._highs)
        if not all(map(self._would_do_alone, self._loads)):
            return False
        x = np.append(self._shares[self._open], 0.0)
        x[-1], last = self._excess(x)[0].min(), np.eye(len(x))[-1]
        constraints = [
            {
                "type": "ineq",
                "fun": lambda x: self._excess(x)[0],
                "jac": lambda x: self._excess(x)[1],
            },
            {"type": "eq", "fun": lambda x: totals @ x - 1, "jac": lambda x: totals},
        ]
        solve: Any = minimize
        x = solve(
            lambda x: -float(x[-1]),
            x,
            jac=lambda x: -last,
            method="SLSQP",
            bounds=[*zip(lows, highs, strict=True), (None, None)],
            constraints=constraints,
            options={"ftol": 1e-12},
        ).x
        least = self._excess(x)[0].min() + x[-1]
        return bool(least >= MEETS and np.abs(totals @ x - 1).max() < TOLERANCE)

    def _would_do_alone(self, loads: Floats) -> bool:
        """With a split of its own, which is far sooner found."""
        for column, shares in ((LOAD, self._shares), (LOW, self._lows), (HIGH, self._highs)):
            self._table[:, column] = loads * shares
        return allocate(self._table, NO_STATIONS, self._pallets, MEETS, 1e-13)[0] >= MEETS

    def _excess(self, x: Floats) -> tuple[Floats, Floats]:
        """How far each network's value is above the last of `x`, and the gradients of that."""
        self._shares[self._open], slopes, values = x[:-1], np.zeros(self._loads.shape), []
        for loads, slope in zip(self._loads, slopes, strict=True):
            self._table[:, LOAD] = loads * self._shares
            values.append(log_throughput(self._table, NO_STATIONS, self._pallets, slope))
        gradients = np.column_stack([(slopes * self._loads)[:, self._open], -np.ones(len(values))])
        return np.maximum(values, _HOPELESS) - x[-1], gradients
