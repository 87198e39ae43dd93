"""Blocks for optional visits, profits and group levels, to compose with the routing blocks."""
