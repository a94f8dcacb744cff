"""The tabs of the What-if page. Each has a `show()`, with its settings in the sidebar."""
