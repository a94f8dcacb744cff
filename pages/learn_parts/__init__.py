"""The chapters of the Learn page."""
