"""Exact methods for the multi-plant problem: the dynamic programme for given plants, and the skeleton search."""
