"""Fleets, from a table of trips or a GTFS feed to the vehicles' blocks and their check."""
