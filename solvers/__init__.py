"""The only place that touches gurobipy, highspy and pyscipopt."""
