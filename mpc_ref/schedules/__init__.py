"""Schedules: when each task can run, and plans for a number of workers.

`call` has `schedule`. It gets the durations and lags from `tasks`, the earliest and latest starts
from `times`, a plan from `plans`, and its proof from `bounds`. `check` is the checker.
"""
