"""Heuristics for the multi-plant problem."""
