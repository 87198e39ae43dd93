"""Combinatorial bounds; solutions into MIP starts and bounds into cuts."""
