"""Tables for profitable tours and service levels."""
