"""What every layer shares: errors, the time budget, compiled kernels and deferred imports."""
