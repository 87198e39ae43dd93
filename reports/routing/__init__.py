"""Routes as tables and maps."""
