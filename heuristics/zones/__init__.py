"""Heuristics for multi-zone routing: routes zone by zone, joined by a circulation of vehicles."""
