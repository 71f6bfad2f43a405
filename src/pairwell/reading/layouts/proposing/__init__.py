"""Small proposers, which yield what a table could mean, and never choose."""
