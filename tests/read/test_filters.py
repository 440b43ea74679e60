import pytest

from blockplan._read.source import Source
from blockplan._read.where import matching_rows

COLUMNS = ["parcel", "depth", "code"]
ROWS = [["12.10", 1.5, "007"], ["12.1", 10.0, "7"], ["9", 2.0, "1e2"], [None, None, "100"]]


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("parcel = '12.10'", [0]),
        ("'12.1' = parcel", [1]),
        ("parcel <> '12.1'", [0, 2]),
        ("parcel IN ('12.10', '9')", [0, 2]),
        ("parcel LIKE '%.10'", [0]),
        ("code = '007' OR code = '100'", [0, 3]),
        ("length(code) = 3", [0, 2, 3]),
        ("code = 7", [0, 1]),
        ("7 = code", [0, 1]),
        ("code IN (7)", [0, 1]),
        ("parcel > 10", [0, 1]),
        ("10 > parcel", [2]),
        ("parcel BETWEEN 2 AND 10", [2]),
        ("parcel > depth", [0, 1, 2]),
        ("depth = '2.0'", [2]),
        ("depth > '2'", [1]),
        ("parcel IS NULL", [3]),
    ],
)
def test_quoted_text_is_matched_as_text_and_numbers_as_numbers(where, rows):
    assert matching_rows(Source("site", options={"where": where}), COLUMNS, ROWS) == rows
