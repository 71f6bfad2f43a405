"""One decision after another: each takes the best proposal, or leaves a doubt to ask about."""
