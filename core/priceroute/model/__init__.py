"""The problem and its plans. Nothing here knows how plans are found, stored or shown."""
