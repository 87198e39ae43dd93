"""Exact methods: dynamic programmes, separation, branch-and-cut and column generation."""
