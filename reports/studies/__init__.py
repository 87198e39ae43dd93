"""Tables, plots and pages for studies and comparisons."""
