import math

import pytest

from slc_desktop import figures


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (figures.number(-0.2), "0"),
        (figures.number(math.nan), "–"),
        (figures.money(-12_345_678, "AUD"), "AUD -12.35 M"),
        (figures.money(999_999, ""), "999,999"),
        (figures.tonnes(999_999), "1.00 Mt"),
        (figures.tonnes(850), "850 t"),
        (figures.metal(2_500_000, "g"), "2.50 t"),
        (figures.metal(12.345, "t"), "12.35 t"),
        (figures.percent(0.125), "12.5%"),
        (figures.duration(59.97), "1 min 00 s"),
        (figures.duration(7300), "2 h 01 min"),
        (figures.count(1, "unit"), "1 unit"),
        (figures.amount(1234.5678, "t"), "1,235 t"),
        (figures.amount(-1e-9), "0"),
        (figures.share(0.125), "12.5%"),
        (figures.money_in_full(3.456, "USD"), "USD 3.46"),
        (figures.gap(0.0300001, 3), "3.001%"),
    ],
)
def test_formats(text, expected):
    assert text == expected


def test_a_gap_is_never_shown_smaller_than_it_is():
    gaps = [figures.gap(fraction) for fraction in (0, 1e-6, 1e-4, 0.03001, None)]
    assert gaps == ["0.00%", "0.01%", "0.01%", "3.01%", "not proven"]
