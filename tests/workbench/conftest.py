"""What the tests of studies and of tuning share."""

import pytest

from workbench.models.requirements import demands_of
from workbench.studies import candidates


@pytest.fixture
def cqn_only(monkeypatch):
    """A study has only the CQN's candidates. In a small shop the refined one leaves tuning idle."""
    monkeypatch.setattr(candidates, "peak_demands", lambda scenario, **_: demands_of(scenario))
