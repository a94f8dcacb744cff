"""The compiled part of the search. docs/search.md explains it, and how to add a move."""
