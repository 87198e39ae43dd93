"""Routing with vehicles whose compartments each hold one product, with multiple trips, overtime and split delivery."""
