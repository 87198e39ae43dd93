"""Blocks on edges or arcs alone, whose rules come as cuts or are kept by priced routes."""
