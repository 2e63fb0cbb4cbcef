"""A damaged file gives sound values or an InputError, and nothing else."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.workbench.tables.files import rewrite, workbook, write
from tests.workbench.tables.mutations import assert_some_load, mutated, retyped
from workbench.errors import InputError
from workbench.tables import read_matrix, read_table

TABLE = b"part;mix;time;start\nA;30 %;1,5;31.01.2024 06:00\nB;70 %;0:01:30;01.02.2024 07:00\n"
MATRIX = b"from,A,B,C\nA,0,1.5,2\nB,4,-,3\nC,2,3,0\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


def loads_table(path):
    with suppress(InputError):
        table = read_table(path)
        for name in table.columns:
            for column in (table.shares(name), table.durations(name, "s"), table.stamps(name)):
                assert len(column.values) == len(table)
                for row, value in enumerate(column.values):
                    assert row in column.faults if value is None else math.isfinite(value)
                assert all(path.name in mistake.place for mistake in column.mistakes)
        return bool(table.durations("time", "s").checked())
    return False


def loads_matrix(path):
    with suppress(InputError):
        matrix = read_matrix(path, "min")
        assert [len(row) for row in matrix.rows] == [len(matrix.names)] * len(matrix.names)
        assert all(0 <= value < math.inf for row in matrix.rows for value in row)
        return True
    return False


def test_tables(folder):
    assert_some_load(lambda data: loads_table(write(folder, data)), mutated(TABLE), 300)


def test_matrices(folder):
    assert_some_load(lambda data: loads_matrix(write(folder, data)), mutated(MATRIX), 300)


@given(retyped(TABLE, b";"), retyped(MATRIX, b","))
def test_a_change_that_leaves_the_meaning_is_never_refused(folder, table, matrix):
    read = read_table(write(folder, table))
    assert read.shares("mix").checked() == [0.3, 0.7]
    assert read.durations("time", "min").checked() == [1.5, 1.5]
    assert read_matrix(write(folder, matrix), "min").rows == ((0, 1.5, 2), (4, 0, 3), (2, 3, 0))


def test_workbooks(folder):
    rows = [["part", "time"], ["A", 1.5], ["B", 2], ["C", 0.25]]

    def loads(data):
        def damage(member):
            before, mark, cells = member.partition(b"<sheetData>")
            if mark and data.draw(st.booleans()):  # most other changes leave no XML at all
                cells = cells.replace(b">1.5<", b">%s<" % data.draw(mutated(b"1.5")))
            elif mark:
                cells = data.draw(mutated(cells.replace(b"<v>2<", b"<f>B2</f><v>2<")))
            return before + mark + cells

        return loads_table(rewrite(workbook(folder, {"A": rows}, {"B4": "h:mm"}), damage))

    assert_some_load(loads, st.data(), 80)
