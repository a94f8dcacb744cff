"""Maps and charts, for the dashboard and the HTML report alike."""
