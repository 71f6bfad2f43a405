"""The most placed and the best ranks, stable or not."""
