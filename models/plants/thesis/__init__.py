"""MIP-1 to MIP-4 of Çelen (2009), block by block. Equation numbers are the thesis's."""
