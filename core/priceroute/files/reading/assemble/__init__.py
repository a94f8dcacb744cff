"""The last stage: from values to a scenario, with units converted and gaps filled."""
