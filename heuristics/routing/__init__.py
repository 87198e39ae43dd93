"""One local search for every routing problem, and a quick construction that needs no compilation."""
