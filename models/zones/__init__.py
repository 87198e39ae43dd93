"""Blocks and formulations of multi-zone routing."""
