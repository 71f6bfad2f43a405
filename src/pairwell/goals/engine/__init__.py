"""What the goals share: the paper's engine, bounds, flows and the exact solver."""
