"""Bounds by counting for multi-zone routing."""
