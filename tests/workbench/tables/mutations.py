"""Hypothesis strategies that damage a valid file."""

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
