"""Questions about plans: what if, why, and how sure."""
