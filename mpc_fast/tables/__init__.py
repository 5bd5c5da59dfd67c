"""Turn a table into a graph, whether the table is text, a spreadsheet, JSON or a data frame.

1. `roles` decides from the first rows what each column is for, by its title (`headers`) or by its
   values (`guesses`). `plausibility` refuses what does not look like a graph at all.
2. The table numbers the labels in those columns (`columns` does so for tables in memory).
3. `edges` turns the numbers into edges. In a table of tasks, `dependencies` reads the cells that
   list other tasks, and `schedules` handles summary rows and links such as start-to-start.
4. `unread` checks that no other column holds edges.
"""
