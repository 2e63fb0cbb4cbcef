from datetime import timedelta

import pytest

from tests.workbench.tables.files import refusal, workbook, write
from workbench.tables import read_matrix, read_sheets

FULL = "from,A,B,C\nA,0,1.5,2\nB,1.5,0,3\nC,2,3,0\n"
ROWS = ((0, 1.5, 2), (1.5, 0, 3), (2, 3, 0))
VARIANTS = {
    "full": FULL,
    "upper half": ",A,B,C\nA,,1.5,2\nB,,,3\nC,,,\n",
    "lower half": ",A,B,C\nA,-\nB,1.5,-\nC,2,3,-\n",
    "rows in another order": "from,A,B,C\nc,2,3,0\n a ,0,1.5,2\nB,1.5,0,3\n",
    "german": FULL.replace(",", ";").replace(".", ","),
    "titles": "Travel times, hall 2\n\n" + FULL,
    "no corner": FULL.removeprefix("from,"),
    "indented": "".join(f",{line}\n" for line in FULL.splitlines()),
    "unit in the corner": "from (s),A,B,C\nA,,90,120\nB,,,180\nC,,,\n",
    "unit row": ",A,B,C\n,s,s,s\nA,,90,120\nB,,,180\nC,,,\n",
    "own units": FULL.replace("1.5", "0:01:30"),
    "totals and remarks": ",A,B,C,Total,Note\nA,,1.5,2,3.5,ok\nB,,,3,3,\nC\nTotal,0,1.5,5\n",
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_gives_the_clean_result(tmp_path, variant):
    matrix = read_matrix(write(tmp_path, VARIANTS[variant]), "min")
    assert (matrix.names, matrix.rows) == (("A", "B", "C"), ROWS)


def test_rows_are_origins_even_when_names_are_numbers(tmp_path):
    matrix = read_matrix(write(tmp_path, ",1,2,3\n1,0,1,2\n2,3,0,1\n3,2,3,0\n"))
    assert (matrix.names, matrix.rows) == (("1", "2", "3"), ((0, 1, 2), (3, 0, 1), (2, 3, 0)))


def test_from_a_workbook_or_its_sheet(tmp_path):
    path = workbook(tmp_path, {"L": [[None, "A", "B"], ["A", None, timedelta(seconds=90)], ["B"]]})
    assert read_matrix(path, "min").rows == ((0, 1.5), (1.5, 0))
    assert read_matrix(read_sheets(path)[0], "s").rows == ((0, 90), (90, 0))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",A,B,C\nA,,1,2\nB,5,,3\nC,2,,\n", 'line 4, column "B": The trip from "C" to "B"'),
        (",A,B,C\nA,,1,\nB,,,3\nC,,,\n", "so is the way back"),
        (",A,B,C\nA,0,1,2\nB,0,0,3\nC,0,0,0\n", "all zeros"),
        ("to/from,A,B\nA,0,1\nB,2,0\n", "where trips end"),
        (",Mill,Lathe\nMill,0,1\nLahte,2,0\n", 'Did you mean "Lathe"?'),
        (",A,B\nA,0,1\nB,2,0\nB,3,0\n", "two rows"),
        (",A,B,b\nA,0,1,1\nB,2,0,0\n", "two columns"),
        (",A,B\nA,0,1,5\nB,2,0\n", "decimal comma"),
        (",A,B\nA,0,-1\nB,2,0\n", "negative"),
        (";A;B\nA;0;1.200\nB;2;0\n", "ambiguous"),
        ("part,time\nA,1\n", "not a from-to matrix"),
        (",A," + ",".join(f"S{n}" for n in range(500)) + "\nA,0\n", "limit of 500"),
    ],
    ids=range(12),
)
def test_mistakes(tmp_path, text, cause):
    assert cause in refusal(read_matrix, write(tmp_path, text))
