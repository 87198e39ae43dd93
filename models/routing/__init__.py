"""Routing blocks. Equation numbers are those of Doğan (2022), a thesis on cut-based models of periodic routing."""
