"""Constraint blocks, and the formulations composed from them."""
