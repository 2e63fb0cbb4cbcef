"""The tuner's parts, set up for one scenario."""

import simulation
import workbench
from workbench.models.design import from_file, from_network
from workbench.models.problem import problem_of
from workbench.models.simulator import Simulator
from workbench.scenario import load_design
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.neighbours import Neighbours
from workbench.tuning.sampling import Sampler
from workbench.tuning.search import Search
from workbench.tuning.stopping import Stopper


class Case:
    def __init__(self, keys):
        self.scenario = scenario = workbench.load_scenario(keys)
        settings = simulation.Settings(engine="compiled")
        self.simulator = Simulator(scenario, settings, simulation.Workers(1), lambda *_: None)
        self.metamodel = Metamodel(problem_of(scenario), None, Stopper())
        self.neighbours = Neighbours(scenario, self.metamodel)
        typical = from_network(scenario, self.metamodel.smallest())
        self.sampler = Sampler(self.simulator, typical, Stopper())

    def design(self, keys):
        return from_file(self.scenario, load_design(keys, self.scenario))

    def search(self, *starts):
        return Search(self.simulator, self.sampler, self.metamodel, [*map(self.design, starts)])
