"""Lower bounds of the multi-plant problem, and the cuts that state them."""
