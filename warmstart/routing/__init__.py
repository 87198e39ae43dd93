"""Lower bounds for plain and periodic routing."""
