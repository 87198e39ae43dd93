"""Heuristics for multi-compartment routing."""
