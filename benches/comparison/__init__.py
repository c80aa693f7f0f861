"""The side-by-side benchmark: the peers' programs, and the report."""
