import pytest

from tests.workbench.tables.files import refusal, workbook, write
from workbench.tables import check_columns, read_table
from workbench.tables.files import delimited

CLEAN = "part,mix,machine,workload\nGehäuse,0.3,Mill,1250.5\nShaft,0.7,Big lathe,1.5\n"
SEMICOLONS = CLEAN.replace(",", ";")
GERMAN = SEMICOLONS.replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
ROUTINGS = {
    "clean": CLEAN,
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\u00a0250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "titles": "Routings, plant 2\nMachine:,all\n\n" + CLEAN,
    "title with commas": "Routings, plant 2, 2024\n" + GERMAN,
    "separator line": "sep=;\n" + GERMAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "spaces": CLEAN.replace(",", " , ").replace("Big ", "Big\u00a0"),
    "quotes": '"' + CLEAN.strip().replace(",", '", "').replace("\n", '"\n"') + '"',
    "case": " PART ,Mix,Ma_chine,Work Load\n" + BODY,
    "separate accents": CLEAN.replace("ä", "a\u0308"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the body": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "wrapped note": CLEAN.replace("d\n", "d,note\n").replace("5\n", '5,"two,\nlines"\n'),
    "percent": CLEAN.replace("0.3", "30 %").replace("0.7", "70%"),
    "percent heading": CLEAN.replace("mix", "mix (%)").replace("0.3", "30").replace("0.7", "70"),
    "own units": CLEAN.replace("1250.5", "20:50:30").replace("1.5", "90 s"),
    "unit heading": CLEAN.replace("d\n", "d [s]\n").replace("1250.5", "75030").replace("1.5", "90"),
    "unit row": HEADER + "\n,-,,s\n" + BODY.replace("1250.5", "75030").replace("1.5", "90"),
    "totals": CLEAN + "Total,1,,1252\n",
    "fence": "```csv\n" + CLEAN + "```\n",
}


def routing(path, wanted=("part", "mix", "machine", "workload")):
    table = read_table(path, wanted)
    columns = [table.texts("part"), table.shares("mix"), table.texts("machine")]
    columns.append(table.durations("workload", "min"))
    check_columns(*columns)
    return list(zip(*(column.values for column in columns), strict=True))


@pytest.fixture
def table(tmp_path):
    return lambda text, *wanted, **options: read_table(write(tmp_path, text), wanted, **options)


@pytest.mark.parametrize("variant", ROUTINGS)
def test_every_variant_gives_the_clean_result(tmp_path, variant):
    path = write(tmp_path, ROUTINGS[variant])
    expected = [("Gehäuse", 0.3, "Mill", 1250.5), ("Shaft", 0.7, "Big lathe", 1.5)]
    assert routing(path) == expected
    assert routing(path, wanted=()) == expected


@pytest.mark.parametrize(
    "text",
    [
        "time\n12,5\n13\n",
        "time, min\n12,5\n13,0\n",
        "Mill; week 3\ntime\n12.5\n13\n",
        "Export\n\nminutes\n12.5\n13\n",
        "Rows: 2\n2024-01-31\n\ntime\n12.5\n13\n",
        "12,5\n13,0\n",
        "12.5\n13",
    ],
)
def test_a_single_column(table, text):
    read = table(text)
    assert len(read.columns) == 1
    assert read.durations(read.columns[0], "min").checked() == [12.5, 13]


def test_a_first_row_of_words_is_not_taken_for_the_header(table):
    assert table("machine,time\nMill,n/a\nLathe,3\n").columns == ("machine", "time")
    assert table("machine,time\nMill,open\nMill,3\n").columns == ("machine", "time")
    assert table("machine,time,by\nMill,open,Jo\nLathe,3,Al\n").columns[0] == "machine"


def test_what_is_skipped_is_noted(table):
    notes = table("Title\n" + CLEAN + "Total,1,,1252\n").notes
    assert "line 2 is the header" in notes[0]
    assert "line 5 is a totals row" in notes[1]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a;b\n1,234;0,5\n", 1.234),
        ("a;b\n1,234;0.5\n", 1234),
        ("a;b\n1.234;2,50 €\n", 1234),
        ("a;b\n1.234;0,5\n2.25;1\n", 1.234),
        ("a;b\n1,234;1\n1,234,567;1\n", 1234),
        ("a,b\n1.234,1\n", 1.234),
    ],
)
def test_clues_settle_the_decimal_mark(table, text, value):
    assert table(text).numbers("a").checked()[0] == value


@pytest.mark.parametrize(
    "text",
    ["a;b\n1,234;7\n", "a;b\n1.234;31.01.2024\n", 'a,b\n"1,234",7\n', "a;b;c\n1,234;0,5;0.5\n"],
)
def test_without_agreeing_clues_a_number_is_ambiguous(table, text):
    message = refusal(table(text).numbers("a").checked)
    assert 'line 2, column "a"' in message
    assert "ambiguous" in message
    assert table(text, decimal=",").numbers("a").checked() in ([1.234], [1234])


def test_a_clue_far_down_counts(table):
    numbers = table("a;b\n1.234;1\n" + "5;1\n" * 3000 + "2;0,5\n").numbers("a").checked()
    assert (numbers[0], len(numbers)) == (1234, 3002)


def test_day_or_month_first(table):
    february = 1706745600  # 1 February 2024
    assert table("a,b\n01/02/2024,13/02/2024\n").stamps("a").checked() == [february]
    assert table("a\n02/01/2024\n02/13/2024\n").stamps("a").checked()[0] == february
    assert table("a\n01/02/2024\n", date_order="dmy").stamps("a").checked() == [february]
    assert "2 January or 1 February" in refusal(table("a\n01/02/2024\n").stamps("a").checked)
    assert "month first" in refusal(table("a\n13/02/2024\n02/13/2024\n").stamps, "a")
    assert "year may be first" in refusal(table("a\n24-02-01\n24-02-02\n").stamps, "a")


def test_a_heading_settles_hours_or_minutes(table):
    assert "ambiguous" in refusal(table("time\n1:30\n").durations("time", "min").checked)
    assert table("time (h:mm)\n1:30\n").durations("time", "min").checked() == [90]
    assert table("time (m:ss)\n1:30\n").durations("time", "min").checked() == [1.5]


def test_shares(table):
    assert table("mix\n30\n170\n").shares("mix").checked() == [30, 170]
    assert "no % sign" in refusal(table("mix\n30 %\n70\n").shares("mix").checked)
    assert "negative" in refusal(table("mix\n-1\n").shares("mix").checked)


def test_all_bad_cells_are_named_at_once_with_their_lines(tmp_path):
    text = 'part,mix,machine,workload\n"two\nlines",x,Mill,1\n\nShaft,1,,soon\n'
    lines = refusal(routing, write(tmp_path, text)).replace(f"{tmp_path}", "").splitlines()
    assert [line.split(": ")[0][1:] for line in lines] == [
        'table.csv, line 2, column "mix"',
        'table.csv, line 5, column "machine"',
        'table.csv, line 5, column "workload"',
    ]


def test_bad_cells_come_back_without_raising(table):
    column = table("a,b\n1,x\nbad,x\n,x\n4,x\n").numbers("a")
    assert column.values == [1, None, None, 4]
    assert {row: f.reason for row, f in column.faults.items()} == {1: "not a number", 2: "blank"}


def test_a_long_list_of_mistakes_is_cut_and_counted(table):
    mistakes = table("a,b\n" + "x,1\n" * 100).numbers("a").mistakes
    assert len(mistakes) == 21
    assert "80 more" in mistakes[-1].message


def test_optional_columns(table):
    read = table("part,cv\nA,0.5\nB\nC,-\n", "part", optional=["cv", "kind"])
    assert read.numbers("cv", required=False).values == [0.5, None, None]
    assert read.texts("kind", required=False).values == [None] * 3
    assert not read.numbers("cv", required=False).faults


@pytest.mark.parametrize("row", ["B,1,5,x", "B,1,5,", "B,1"])
def test_a_ragged_row_is_never_read(table, row):
    column = table(f"part,time,note\nA,2,x\n{row}\nC,3,x\n").numbers("time")
    assert column.values == [2, None, 3]
    assert "line 3: This row has" in str(column.mistakes[0])


def test_an_unclosed_quotation_does_not_swallow_rows(table):
    assert "line 2: A quotation" in refusal(table, 'time,part\n1,"A\n2,B\n3,C"\n4,D\n')
    assert "line 3: A quotation" in refusal(table, 'time\n1\n"2\n3\n4\n')


def test_missing_and_duplicate_columns(table):
    assert 'Did you mean "Worklaod"?' in refusal(table, "part,Worklaod\nA,1\n", "part", "workload")
    assert "Columns 2 and 3" in refusal(table, "part,time,Time\nA,1,2\n", "time")
    assert table("part,x,x\nA,1,2\n", "part").others(["part"]) == ["x", "x"]
    assert table("time (s),time (h)\n1,2\n").numbers("time (h)").checked() == [2]


def test_what_is_no_table(table, monkeypatch):
    assert "empty" in refusal(table, "\n,,\n")
    assert "HTML" in refusal(table, "<html><table><tr><td>1</td></tr></table></html>")
    assert "no sheet" in refusal(table, CLEAN, sheet="Routings")
    assert "limit is 2,000" in refusal(table, "a," * 3000)
    monkeypatch.setattr(delimited, "MAX_LINES", 2)
    assert "3 lines and the limit is 2" in refusal(table, CLEAN)


def test_the_content_decides_the_format(tmp_path):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    book = workbook(tmp_path, {"A": rows}, name="book.csv")
    assert routing(book) == routing(write(tmp_path, CLEAN, "export.xls"))
