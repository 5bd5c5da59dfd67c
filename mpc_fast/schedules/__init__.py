"""Schedules: when each task can run, and plans for a number of workers.

`call` has `schedule`. It gets the durations and lags from `tasks` and `sheets`, the earliest and
latest starts from `times`, a plan from `plans` and `placing`, and its proof from `bounds`.
`check` is the checker, and `output` and `chart` are what the command writes.
"""
