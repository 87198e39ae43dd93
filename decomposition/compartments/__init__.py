"""Column generation in which a trip chooses its amounts, for split delivery."""
