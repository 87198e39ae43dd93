"""Blocks and formulations of multi-compartment routing."""
