"""The business as it is now, and the case for a plan against it."""
