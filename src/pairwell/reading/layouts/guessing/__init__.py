"""From tables to a `Reading` of each. Whatever an option settles is not guessed."""
