"""Tables, the map and the fleet's timeline of a multi-zone solution."""
