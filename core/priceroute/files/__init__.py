"""Readers and writers. `importing.draft_import` is the one way in, and `exports.EXPORTS` the one way out."""
