"""The compiled part of the search for a week: routes by depot and day, patterns of days, and windows."""
