"""Fleets: the fewest vehicles that run a timetable. Every change to them belongs here.

`read` has `read_trips`, which uses `trips` for tables and `gtfs` for feeds. `solver` has
`minimum_fleet`, `check` its checker, and `output` and `chart` what the command writes.
"""
