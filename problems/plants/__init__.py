"""Multi-plant production and delivery: identical plants, one truck, one customer."""
