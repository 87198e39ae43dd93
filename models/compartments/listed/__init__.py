"""Blocks of the set-partitioning formulation, with a variable for each listed workday."""
