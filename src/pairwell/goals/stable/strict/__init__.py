"""All the stable matchings of strict lists, by rotations: to list, to count, to pick the best."""
