"""Instances and solutions in spreadsheets: CSV and .xlsx."""
