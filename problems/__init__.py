"""Instances, solutions, independent checkers and generators. No solver and no Pyomo."""
