import json
import math

from insulation.results import Progress
from studies.document import json_text
from studies.terminal import Column, progress_line, table_text


def test_a_table_aligns_numbers_and_drops_empty_columns():
    columns = [Column("name", "Name"), Column("area", "Area", "mm^2", ".4g"), Column("stress", "Stress", "MPa", "g")]
    rows = [{"name": "a", "area": 123456.0, "stress": None}, {"name": "b", "area": None, "stress": None}]
    assert table_text(rows, columns).splitlines() == [
        "Name    Area",
        "        mm^2",
        "----  ------",
        "a     123456",
        "b          -",
    ]


def test_a_name_is_neither_markup_nor_an_escape_code():
    text = table_text([{"name": "[red]é\x1b[2J"}], [Column("name", "Name")])
    assert text.splitlines()[-1] == r"[red]é\x1b[2J"


def test_progress_appears_only_on_long_runs_and_not_too_often(capsys):
    times = iter([0.0, 0.5, 2.0, 3.0, 8.0])
    with progress_line(lambda: next(times)) as show:
        for progress in (Progress(10, None), Progress(20, None), Progress(30, 2.0), Progress(4000, 1.5)):
            show(progress)
    out, err = capsys.readouterr()
    assert out == ""
    assert err.splitlines() == [
        "2 s, 20 evaluations, no feasible design yet (Ctrl-C stops)",
        "8 s, 4,000 evaluations, best 1.5 W (Ctrl-C stops)",
    ]


def test_json_turns_figures_that_are_not_finite_into_null():
    assert json.loads(json_text({"a": [math.inf, 1.0], "b": {"c": math.nan}})) == {"a": [None, 1.0], "b": {"c": None}}
