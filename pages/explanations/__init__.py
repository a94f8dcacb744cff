"""The Plan page's section on why the plan is what it is."""

from pages.explanations.section import show_explanations

__all__ = ["show_explanations"]
