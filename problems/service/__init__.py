"""Routing in which customers may be left out: profitable tours and service levels."""
