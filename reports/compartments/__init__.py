"""Trips, loading plans and maps for multi-compartment routing."""
