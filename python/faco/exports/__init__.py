"""Writers of the formats that only results are saved in."""
