"""The shares for a design file that leaves them open."""

from analytic.choice.rerouting import Rerouting
from analytic.choices import Shares
from workbench.models.problem import shift_of
from workbench.models.requirements import demands_of
from workbench.scenario import DesignFile, Scenario


def best_shares(scenario: Scenario, file: DesignFile) -> Shares:
    """Those with which the CQN makes the most of its machines, pooled, and its pallets."""
    assert file.scenario is not None
    demands, roles = demands_of(scenario.unrouted), file.scenario.roles
    fleet = "" if file.transport is None else scenario.transports[file.transport].name
    if all(each.name != fleet for each in demands.usual.transports):  # it gives up what is owned
        fleet = demands.usual.transports[0].name
    hired = list(zip(scenario.crews, file.crews, strict=True))
    shifts = tuple(shift_of(crew.shifts[pattern]) for crew, (pattern, _) in hired)
    rerouting = Rerouting(demands, lambda: None)
    judge = rerouting.judge(fleet, min(file.batch, demands.usual.batches[-1]), shifts)
    counts = {
        role.makes[station.make].name: sum(station.machines)
        for role, station in zip(roles, file.stations, strict=True)
    }
    outline = judge.pool.outline_of(counts | {fleet: file.vehicles}, [n for _, (_, n) in hired])
    return rerouting.shares(judge, outline, file.pallets) or file.scenario.shares
