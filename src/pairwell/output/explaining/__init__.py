"""Why someone did not get a better choice: the facts, and the words for them."""
