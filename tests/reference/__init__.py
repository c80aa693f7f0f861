"""The paper's algorithms in plain Python, for the Rust core to be compared with."""
