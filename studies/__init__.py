"""Batch runs, the result store, and the comparison of relaxations."""
