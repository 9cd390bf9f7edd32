import pytest
from hypothesis import given
from hypothesis import strategies as st

from slc_desktop.files.numbers import AmbiguousNumberError, NumberError, marks_shown, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1.234", 1.234), ("1,5", 1.5), ("0,125", 0.125), ("1234,567", 1234.567),
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u00a0234,5", 1234.5), ("1'234", 1234),
        ("1,234,567", 1234567), ("1.234.567", 1234567), ("12,34,567", 1234567), (".5", 0.5),
        ("\u22123", -3), ("(12)", -12), ("-$1,200.50", -1200.5), ("12 €", 12), ("1,5E+3", 1500),
        ("15 %", 15), ("１２．５", 12.5),
    ],
)  # fmt: skip
def test_numbers_with_one_reading(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "-", "nan", "inf", "1e999", "1_000", "1,23,4", "1 2", "12 t"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(NumberError):
        parse_number(text)


def test_two_readings_are_refused_until_the_mark_is_known():
    with pytest.raises(AmbiguousNumberError, match=r"1234 or 1\.234"):
        parse_number("1,234")
    with pytest.raises(AmbiguousNumberError):
        parse_number("1.234", plain_point=False)
    assert (parse_number("1,234", "."), parse_number("1,234", ",")) == (1234, 1.234)
    with pytest.raises(NumberError, match="decimal point"):
        parse_number("1,5", ".")


def test_only_a_number_with_one_reading_shows_the_mark():
    assert marks_shown(["1,234", "12", "a,b"]) == set()
    assert marks_shown(["1.234", "0,5"]) == {","}


def test_a_percentage_is_an_exact_fraction():
    assert parse_number("7%", fraction=True) == 0.07


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back_with_either_mark(number):
    assert parse_number(repr(number)) == number
    assert parse_number(repr(number).replace(".", ","), ",") == number
