"""Turn columns into edges, whether they come from text, a workbook, Parquet, JSON or a frame.

Change this folder for a new column name (`headers`), a new way to write dependencies or numbers
in a cell (`dependencies`, `values`), or a new warning about a table. `edges.read_table` is the
only way in, and takes these steps:

1. `roles` decides from the first rows what each column is for, by its title (`headers`) or by its
   values (`guesses`). `plausibility` refuses what does not look like a graph at all.
2. The table numbers the labels in those columns (`columns` does so for tables in memory).
3. The numbers become edges. In a table of `tasks`, `dependencies` reads the cells that list other
   tasks, and `schedules` handles summary rows and links such as start-to-start. `links` keeps the
   links themselves for a schedule, which reads their lags with `lags`.
4. `unread` checks that no other column holds edges.

`weights` finds the columns in a table of weights or demands that goes with a graph.
"""
