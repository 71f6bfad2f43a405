"""Files, reading options, rules and a goal: what the command and the page both run."""
