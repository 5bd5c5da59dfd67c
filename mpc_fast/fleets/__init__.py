"""Fleets: the fewest vehicles that run a timetable. Every change to them belongs here.

`read` has `read_trips`, which uses `trips` for tables and `gtfs` for feeds. `call` has
`minimum_fleet`, which gives each group of trips to `solver`, and `check` is its checker. `output`,
`summary`, `chart` and `gtfs.write` make what the command writes.
"""
