"""Vehicle routing from one depot, on one day or over a period, and the parts that other routing problems reuse."""
