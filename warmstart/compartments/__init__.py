"""Combinatorial bounds for multi-compartment routing."""
