"""Hypothesis strategies that change a valid file, and a floor under the tests that use them."""

from hypothesis import given, settings
from hypothesis import strategies as st

PIECES = [
    *',;\t\n"-.:%=0 ²\0',
    *("", "1e308", "1e-320", "nan", "1,234", "1:30", "01/02/03", "99999999999", "Total", "min"),
]


@st.composite
def mutated(draw, data):
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3))
        data = data[:at] + piece + data[at + draw(st.sampled_from([0, 1, 2, 5, 40])) :]
    return data


@st.composite
def retyped(draw, data, separator):
    """The same table with other spacing, quoting, blank lines and line ends."""
    dressings = st.sampled_from([b"%s", b" %s", b"%s  ", b'"%s"'])
    ends = st.sampled_from([b"\n", b"\r\n", b"\n\n", b"\n \n"])
    return draw(st.sampled_from([b"", b"\xef\xbb\xbf"])) + b"".join(
        separator.join(draw(dressings) % cell for cell in line.split(separator)) + draw(ends)
        for line in data.splitlines()
    )


def assert_some_load(loads, strategy, examples):
    """`loads` checks one changed input and says if it loaded. To refuse them all is a fault."""
    outcomes = []

    @settings(max_examples=examples)
    @given(strategy)
    def attempt(changed):
        outcomes.append(loads(changed))

    attempt()
    assert len(outcomes) / 50 < sum(outcomes) < len(outcomes)
