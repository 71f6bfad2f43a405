"""Results in words: the terminal summary, explanations and pages."""
