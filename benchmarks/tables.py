"""Benchmarks print Markdown, ready for docs/benchmarks.md."""

from collections.abc import Iterable, Sequence


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Rows are printed as they come, so a long benchmark shows its progress."""
    print(f"\n### {title}\n")
    for cells in (header, ["---"] * len(header)):
        print(_line(cells))
    for row in rows:
        print(_line(row), flush=True)


def shortfall(profit: float | None, reference: float) -> float:
    """How far a profit is below a reference, in per cent of it. No plan is infinitely far."""
    return float("inf") if profit is None else 100 * (reference - profit) / abs(reference)


def percent(value: float) -> str:
    return f"{round(value, 2) + 0:.2f}%"


def _line(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"
