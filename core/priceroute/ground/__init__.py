"""The background of maps: coasts, borders and towns from packaged data, and streets and water from an extract."""
