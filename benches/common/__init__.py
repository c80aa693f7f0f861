"""What the benchmark programs share: problems, lengths, measured runs, journals and tables."""
