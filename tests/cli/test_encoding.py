import io
import sys

import pytest

from priceroute.cli.encoding import forgive_encoding
from priceroute.cli.shared import show
from priceroute.model.numbers import money


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "-13.65 -> Café Gdansk \\u6771"),
        ("ascii", "-13.65 -> Cafe Gdansk \\u6771"),
        ("utf-8", "−13.65 → Café Gdańsk 東"),
    ],
)
def test_redirected_output_shows_a_loss_in_any_encoding(monkeypatch, encoding, expected):
    file = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file, encoding))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    forgive_encoding()
    show(f"{money(-13.65)} → Café Gdańsk 東")
    assert file.getvalue().decode(encoding).strip() == expected
