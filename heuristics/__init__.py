"""Instance in, solution out."""
