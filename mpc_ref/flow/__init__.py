"""Path covers as flows. A new way to find a minimum or a cheapest flow belongs here."""
