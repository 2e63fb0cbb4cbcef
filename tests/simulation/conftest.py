import pytest

from simulation import trace


@pytest.fixture(params=["simpy", "compiled"])
def engine(request):
    return request.param


@pytest.fixture
def log(engine):
    """A short history as text. An entry reads: time, pallet, what, where."""

    def entries(plant, until, only=None):
        events = trace(plant, 0, until, engine)
        kept = (e for e in events if only is None or e.what in only.split())
        return ", ".join(
            f"{e.time:g} {'-' if e.pallet is None else e.pallet} {e.what} {e.where}" for e in kept
        )

    return entries
