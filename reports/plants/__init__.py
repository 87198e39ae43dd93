"""The schedule tables and the Gantt chart of the multi-plant problem."""
