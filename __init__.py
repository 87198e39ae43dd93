"""Exact production-delivery and routing models, composed from constraint blocks."""
