"""Mistakes in attended times, scrap and the failure clock."""

import pytest

from tests.workbench.scenario.builders import cell, only_mistake, routed
from workbench.scenario import load_scenario

CREWED, CREW = {"crew": "Operators"}, [{"name": "Operators", "cost": 1}]
PLAIN, ROUTED = cell(CREWED, crew=CREW), routed(CREWED, crew=CREW)
NO_CREW = "has no crew, so nobody attends it. Give it a crew, or remove attended."


@pytest.mark.parametrize(
    ("plant", "override", "words"),
    [
        (ROUTED, "part.A.route.1.scrap=5", 'below 1, not 5. For 5 %, write "5 %" or 0.05.'),
        (ROUTED, "part.A.route.1.scrap=1", 'For 1 %, write "1 %" or 0.01.'),
        (ROUTED, "part.A.route.1.scrap=100", 'not 100. For 2 %, write "2 %" or 0.02.'),
        (ROUTED, "part.A.route.1.scrap=100 %", "no good part would be left"),
        (ROUTED, "part.A.route.1.scrap=-0.1", "must be 0 or more"),
        (PLAIN, "machine.Mill.scrap=0.02", "It belongs in part.route."),
        (PLAIN, "machine.Drill.attended=2", f'"Drill" {NO_CREW}'),
        (ROUTED, "part.A.route.2.attended=1", f'"Drill" {NO_CREW}'),
        (cell({"crew": "none"}), "machine.Mill.attended=2", f'"Mill" {NO_CREW}'),
        (PLAIN, "machine.Mill.attended=13", "for 13 min, but a visit takes only 12 min there"),
        (ROUTED, "machine.Mill.attended=5", "Shorten it, or give the step its own."),
        (ROUTED, "part.A.route.1.attended=5", 'for 5 min, but step "A.1" takes only 4 min there'),
        (PLAIN, "machine.Mill.attended=20 %", '"20 %" is not a duration'),
        (PLAIN, "machine.Mill.failures.clock=calendar", "lack mtbf and mttr. Give both."),
        (PLAIN, "machine.Mill.failures.clock=wall", 'Use one of "working", "calendar".'),
    ],
)
def test_a_mistake_has_its_place_and_its_fix(plant, override, words):
    mistake = only_mistake(plant, [override])
    assert mistake.startswith(f"--set {override}: ")
    assert words in mistake


def test_an_alternative_may_do_without_the_crew_but_not_be_quicker_than_its_attended_time():
    def with_alternative(**own):
        return cell(CREWED | {"attended": 5, "alternative": [{"name": "B", **own}]}, crew=CREW)

    assert load_scenario(with_alternative(crew="none")).roles[0].makes[1].crew is None
    assert '"B" is attended for 5 min' in only_mistake(with_alternative(workload=4))
