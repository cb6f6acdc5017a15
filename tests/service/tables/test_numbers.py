import pytest


def table(*columns, delimiter="\t"):
    lines = [["date", *"ab"[: len(columns)]]]
    lines += [
        [str(year), *(f'"{cell}"' for cell in row)]
        for year, row in enumerate(zip(*columns, strict=True), 1990)
    ]
    return "\n".join(delimiter.join(line) for line in lines)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "987", "1,000"], [1234.5, 987, 1000]),
        (["1.234,5", "987", "1.000"], [1234.5, 987, 1000]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["1234,567", "1,234"], [1234.567, 1.234]),
        (["1\xa0234,5", "12\u202f345", "1 234,567"], [1234.5, 12345, 1234.567]),
        (["1'234.5", "12’345"], [1234.5, 12345]),
        (["12,34,567.5", "1"], [1234567.5, 1]),
        (["−1.5", "(2.5)", "3.5-", "+.5", "-$4"], [-1.5, -2.5, -3.5, 0.5, -4]),
        (["1,5E+03", "2,500e-1"], [1500, 0.25]),
        (["5.2%", "3 %", "1.5 €"], [5.2, 3, 1.5]),
        (["1.5 p", "2.5*", "3.5 (e)", "12¹", "１２.５"], [1.5, 2.5, 3.5, 12, 12.5]),
        (["0.1234567890123456789", "1e-300"], [0.1234567890123456789, 1e-300]),
    ],
)
def test_spellings(read, cells, values):
    assert read(table(cells)).series == {"a": values}


def test_marks_of_missing_values(read):
    marks = [
        "",
        ".",
        "..",
        ":",
        ": c",
        "-",
        "—",
        "NA",
        "n/a",
        "n.a.",
        "ND",
        "NaN",
        "null",
        "#N/A",
        "#DIV/0!",
        "(NA)",
    ]
    assert read(table(["1", *marks, "2"])).series == {"a": [1, *[None] * len(marks), 2]}


@pytest.mark.parametrize(
    "cell", ["about 3", "inf", "1e999", "1.2m", "3M", "<5", "1_0", "1,5", "1.2.3", "1 2"]
)
def test_a_stray_cell_is_named(read, refusal, cell):
    text = table(["1.5", cell, "2.5"])
    error = refusal(text)
    assert (error.code, f"{cell!r} in row 3" in error.detail) == ("not_a_number", True)
    assert read(text, na_values=f"other|{cell}").series == {"a": [1.5, None, 2.5]}


@pytest.mark.parametrize(
    ("cell", "delimiter", "point", "comma"), [("1,234", ",", 1234, 1.234), ("1.234", ";", 1.234, 1234)]
)
def test_an_ambiguous_mark_needs_the_option_or_another_column(read, refusal, cell, delimiter, point, comma):
    text = table([cell, "987"], delimiter=delimiter)
    assert (refusal(text).code, refusal(text).field) == ("ambiguous_numbers", "decimal")
    assert read(text, decimal="point").series["a"][0] == point
    assert read(text, decimal=",").series["a"][0] == comma
    assert read(table([cell, "987"], ["1.5", "2"], delimiter=delimiter)).series["a"][0] == point
    assert read(table([cell, "987"], ["1,5", "2"], delimiter=delimiter)).series["a"][0] == comma


def test_a_code_for_missing_is_kept_but_noted(read):
    found = read(table(["1.5", "-999"]))
    assert found.series == {"a": [1.5, -999]}
    assert "possible_missing_code" in [note.code for note in found.notes]
