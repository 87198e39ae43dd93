"""The compiled part of the local search: ruin and recreate under simulated annealing, with adaptive penalties."""
