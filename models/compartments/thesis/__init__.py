"""Blocks that index trips and vehicles, after Taşar (2016), section 3.1."""
