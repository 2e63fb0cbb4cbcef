from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.tuning.pallets import fewest_pallets


def searched(excess, *arguments):
    tried = []
    return fewest_pallets(lambda n: tried.append(n) or excess(n), *arguments), tried


@settings(derandomize=True, max_examples=300)
@given(
    gains=st.lists(st.integers(0, 50), min_size=1, max_size=60),
    target=st.integers(1, 1200),
    start=st.integers(1, 80),
    locks_above=st.integers(0, 90),
    resolution=st.integers(1, 3),
)
def test_it_agrees_with_trying_every_count(gains, target, start, locks_above, resolution):
    def excess(pallets):
        assert 1 <= pallets <= len(gains)
        made = sum(sorted(gains, reverse=True)[:pallets])
        return None if pallets > locks_above else made - target

    counts = range(1, min(len(gains), locks_above) + 1)
    fewest = next((n for n in counts if excess(n) >= 0), None)
    found = fewest_pallets(excess, start, len(gains), resolution)
    assert found is None if fewest is None else fewest <= found < fewest + resolution
    assert found is None or excess(found) >= 0


def test_it_crosses_from_5_pallets_to_120_and_back():
    """As in a shop that runs unmanned: past the first few, each pallet adds the same little."""
    for start, fewest in ((5, 120), (120, 5)):
        found, tried = searched(lambda n, at=fewest: min(n, 4) * 50 + n - (200 + at), start, 10_000)
        assert found == fewest
        assert len(tried) <= 15


def test_equipment_that_has_levelled_off_is_given_up():
    assert searched(lambda n: min(n, 8) - 9, 6, 10_000) == (None, [6, 9, 14])


def test_a_shop_that_more_pallets_congest_is_caught_on_the_way_up():
    assert searched(lambda n: 5 - abs(n - 27), 10, 10_000)[0] == 22


def test_a_limit_that_is_the_answer_takes_two_trials():
    assert searched(lambda n: n - 40, 60, 40) == (40, [40, 39])
