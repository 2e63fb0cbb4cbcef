"""Numbers, durations and stamps, one value at a time."""

import contextlib
import math
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.tables import parse_duration, read_number
from workbench.tables.values.stamps import read_stamp
from workbench.tables.values.units import heading_unit


@pytest.mark.parametrize(
    "text",
    [
        *("1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.5"),
        *("1.2345E+3", "$1,234.50", "1.234,50 €", "１２３４．５", "+1234.5", "123450 %"),
    ],
)
def test_spellings_of_one_number(text):
    assert read_number(text) == 1234.5


@pytest.mark.parametrize("text", ["-2.5", "−2,5", "(2.5)", "2.5-"])
def test_spellings_of_a_negative_number(text):
    assert read_number(text) == -2.5


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1_000", "1,23,4", "1 2", "10²", "about 3", "3-4", True]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="number"):
        read_number(text)


def test_three_digits_after_a_mark_need_a_clue():
    with pytest.raises(ValueError, match="Write 1234 if thousands, or 1,2340 if decimals"):
        read_number("1,234")
    assert [read_number("1,234", mark) for mark in ".,"] == [1234, 1.234]
    assert [read_number("1.234", mark) for mark in ".,"] == [1.234, 1234]
    assert [read_number(text) for text in ("0,234", "1234,567", "1,234,567")] == [
        0.234,
        1234.567,
        1234567,
    ]


@pytest.mark.parametrize(
    "text",
    [
        *("90", "5400 s", "5400s", "90 Minutes", "1.5 h", "1,5 Std.", "1.500 h", "1 h 30 min"),
        *("1h30m", "1:30:00", "01:30:00.000", "1:30 h", "90:00 min", "90:00.0", "PT1H30M"),
        *("0 days 01:30:00", "5400000 ms"),
    ],
)
def test_spellings_of_ninety_minutes(text):
    assert parse_duration(text, "min") == pytest.approx(90)


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("1:30", '"1:30 h" or "1:30 min"'),
        ("1,500 s", "Write 1500 if thousands, or 1,5 if decimals"),
        ("2 days", "in hours"),
        *((text, "not a duration") for text in ("5 m", "30 %", "1:75:00", "30 s 1 h", "", "h")),
        ("1e308 h", "not a duration"),
    ],
)
def test_durations_that_are_refused(text, fix):
    with pytest.raises(ValueError, match=fix):
        parse_duration(text, "min")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        *((text, "s") for text in ("Time (s)", "time(s)", "cycle_sec", "CycleSeconds", "t [s/pc]")),
        *((text, "min") for text in ("Minutes", "time (mm:ss)", "min per part", "Time, min")),
        *((text, "h") for text in ("Run time [h]", "Dauer in Std", "time (h:mm)")),
        *((text, None) for text in ("Value(s)", "min_workload", "workload", "Report D", "Items")),
    ],
)
def test_units_in_headings(heading, unit):
    assert heading_unit(heading).time == unit


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31 14:30", "2024-01-31T14:30:00", "2024/01/31 14:30:00.000", "31.01.2024 14:30"),
        *("31/01/24 14:30", "1/31/2024 2:30 PM", "1/31/2024, 2:30:00\u202fp.m.", "31-JAN-24 14:30"),
        *("31 Jan 2024 14:30", "Wed, January 31, 2024 14:30", "2024-01-31T14:30:00Z"),
        *("2024-01-31 15:30:00+01:00", "31.01.2024 09:30 -0500", "2024-01-31  14:30:00,0"),
    ],
)
def test_spellings_of_one_stamp(text):
    assert read_stamp(text) == datetime(2024, 1, 31, 14, 30, tzinfo=UTC).timestamp()


def test_noon_and_midnight():
    assert [read_stamp(t) for t in ("12:05 AM", "12:05 PM", "24:00")] == [300, 43500, 86400]


@pytest.mark.parametrize("text", ["2024-02-30 10:00", "2024-01-31 25:00", "13:00 PM", "Start", "5"])
def test_what_is_no_stamp(text):
    with pytest.raises(ValueError, match="not a date and time"):
        read_stamp(text)


@given(st.datetimes(datetime(1980, 1, 1), datetime(2060, 1, 1)))
def test_stamps_survive_any_style(moment):
    moment = moment.replace(microsecond=0, tzinfo=UTC)
    styles = {"dmy": "%d.%m.%y %H:%M:%S", "mdy": "%m/%d/%Y %I:%M:%S %p", "ymd": "%y-%m-%d %H:%M:%S"}
    for order, style in styles.items():
        assert read_stamp(moment.strftime(style), order) == moment.timestamp()


@given(st.integers(0, 10**12))
def test_numbers_survive_any_style(thousandths):
    english = f"{thousandths / 1000:,.3f}"
    assert read_number(english, ".") == thousandths / 1000
    assert read_number(english.translate(str.maketrans(".,", ",.")), ",") == thousandths / 1000


@given(st.text("0123456789.,:-/ %ehmsinT²٣", max_size=14) | st.text(max_size=8))
def test_any_text_is_a_finite_value_or_a_value_error(text):
    for read in (read_number, read_stamp, lambda text: parse_duration(text, "h")):
        with contextlib.suppress(ValueError):
            assert math.isfinite(read(text))


@pytest.mark.parametrize(
    ("text", "thousands", "decimals"),
    [("420,000", "420000", "420"), ("10.500", "10500", "10.5"), ("1,234", "1234", "1,2340")],
)
def test_an_ambiguous_number_is_offered_a_plain_form_of_each_reading(text, thousands, decimals):
    with pytest.raises(ValueError, match=f"{thousands} if thousands, or {decimals} if decimals"):
        read_number(text)
    assert read_number(thousands) == pytest.approx(1000 * read_number(decimals))
