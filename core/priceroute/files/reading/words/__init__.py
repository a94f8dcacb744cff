"""What text means, wherever it stands: vocabularies, units, numbers and dates."""
