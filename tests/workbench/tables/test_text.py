import subprocess
import sys

import pytest

from tests.workbench.tables.files import refusal, workbook, write
from workbench.tables import read_table, read_text

TEXT = 'name = "Fräse à 5 €"\nparts = 200\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    assert read_text(write(tmp_path, TEXT.replace("\n", line_end), encoding=encoding)) == TEXT


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Größe Ø Tête Öl", "cp1252"),
        ("Wałek Łożysko Część", "cp1250"),
        ("Hřídel Frézka Těleso Vrtačka", "cp1250"),
        ("Taşlama Kasnağı Yıkama", "cp1254"),
        ("Фреза Корпус Токарный Сверло", "cp1251"),
        ("フライス盤 ハウジング 旋盤 シャフト", "cp932"),
        ("밀링 하우징 선반 샤프트", "cp949"),
        ("铣床 加工中心 数控车床 外壳 检验", "gbk"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_told(tmp_path, names, encoding):
    text = "machine,minutes\n" + "".join(f"{name},4.5\n" for name in names.split())
    table = read_table(write(tmp_path, text, encoding=encoding))
    assert table.texts("machine").values == names.split()
    assert f"({encoding})" in table.notes[0]


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    data = "Fräse Größe ".encode() + "é".encode("cp1252")
    assert read_text(write(tmp_path, data)) == "Fräse Größe é"


def test_padding_is_dropped(tmp_path):
    assert read_text(write(tmp_path, b"machine\nMill\0\0\n\x1a")) == "machine\nMill\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (bytes(range(256)) * 4, "binary"),
        (bytes(500), "binary"),
        (b"%PDF-1.7\n", "a PDF"),
        ("parts".encode("utf-16")[:-1], "cut short"),
    ],
    ids=["bytes", "zeros", "pdf", "cut"],
)
def test_what_is_not_text_is_refused(tmp_path, data, cause):
    assert cause in refusal(read_text, write(tmp_path, data))


def test_files_that_cannot_be_opened(tmp_path):
    assert "none.toml: There is no such file" in refusal(read_text, tmp_path / "none.toml")
    assert "folder" in refusal(read_text, tmp_path)
    assert "cannot be read" in refusal(read_text, tmp_path / ("x" * 5000))
    assert "workbook" in refusal(read_text, workbook(tmp_path, {"A": [[1]]}, name="plant.toml"))


def test_a_file_past_the_limit_is_refused(tmp_path):
    path = write(tmp_path, "x" * 2_000_000)
    assert "2.0 MB and the limit is 1 MB" in refusal(read_text, path, limit=1_000_000)


def test_reading_text_loads_no_heavy_library(tmp_path):
    code = (
        "import sys, workbench.tables as t; t.read_text(sys.argv[1]); t.parse_duration('9 s', 'h');"
        "print({'numpy', 'pandas', 'openpyxl', 'scipy', 'charset_normalizer'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, write(tmp_path, TEXT, encoding="cp1252")]
    assert subprocess.check_output(command, text=True).strip() == "set()"
