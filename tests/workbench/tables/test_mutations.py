"""A damaged file gives sound values or an InputError, and nothing else."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbench.tables.files import rewrite, workbook, write
from tests.workbench.tables.mutations import mutated
from workbench.errors import InputError
from workbench.tables import read_matrix, read_table

TABLE = b"part;mix;time;start\nA;30 %;1,5;31.01.2024 06:00\nB;70 %;0:01:30;01.02.2024 07:00\n"
MATRIX = b"from,A,B,C\nA,0,1.5,2\nB,4,-,3\nC,2,3,0\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


def check_table(path):
    with suppress(InputError):
        table = read_table(path)
        for name in table.columns:
            for column in (table.shares(name), table.durations(name, "s"), table.stamps(name)):
                assert len(column.values) == len(table)
                for row, value in enumerate(column.values):
                    assert row in column.faults if value is None else math.isfinite(value)
                assert all(path.name in mistake.place for mistake in column.mistakes)


@settings(max_examples=300)
@given(mutated(TABLE))
def test_tables(folder, data):
    check_table(write(folder, data))


@settings(max_examples=300)
@given(mutated(MATRIX))
def test_matrices(folder, data):
    with suppress(InputError):
        matrix = read_matrix(write(folder, data), "min")
        assert [len(row) for row in matrix.rows] == [len(matrix.names)] * len(matrix.names)
        assert all(0 <= value < math.inf for row in matrix.rows for value in row)


@given(st.data())
def test_workbooks(folder, data):
    def damage(member):
        before, mark, cells = member.partition(b"<sheetData>")
        return before + mark + data.draw(mutated(cells)) if mark else member

    rows = [["part", "time"], ["A", 1.5], ["B", "=B2"], ["C", 0.25]]
    check_table(rewrite(workbook(folder, {"A": rows}, {"B4": "h:mm"}), damage))
