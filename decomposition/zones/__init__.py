"""Branch-and-price over trips, and the report's relaxations, for multi-zone routing."""
