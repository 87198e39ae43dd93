"""Multi-zone multi-trip routing with time windows (Crainic, Gajpal and Gendreau 2012)."""
