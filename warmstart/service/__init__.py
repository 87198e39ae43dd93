"""Lower bounds for profitable tours and service levels."""
