"""Linear programmes that are changed and solved again from the last basis, with duals."""
