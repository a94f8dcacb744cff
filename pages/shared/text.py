"""Users' text on a page."""

from priceroute.figures.text import markdown_text as plain

__all__ = ["plain"]
