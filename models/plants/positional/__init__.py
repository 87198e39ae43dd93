"""The positional formulation: deliveries are numbered 1 to n, and a trip is known by its first position."""
