"""The solve pipeline, its result, and the table of what each problem offers."""
