import pytest

from studies.escape import latex_text, markdown_text, spreadsheet_text


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@SUM(A1)", "  =1", "\tx", "\rx"])
def test_a_would_be_formula_becomes_text(text):
    assert spreadsheet_text(text) == "'" + text


@pytest.mark.parametrize("escape", [spreadsheet_text, latex_text, markdown_text])
def test_an_ordinary_name_is_unchanged(escape):
    assert escape("g10-warp (2 mm)") == "g10-warp (2 mm)"


def test_latex_signs_are_escaped_once():
    assert latex_text("5 % a_b\n\\x{&}") == r"5 \% a\_b \textbackslash{}x\{\&\}"


def test_markdown_cannot_leave_its_cell():
    assert markdown_text("a|b\n<i>*c*") == r"a\|b \<i\>\*c\*"
