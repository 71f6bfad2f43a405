"""The layouts of organisers' spreadsheets.

`proposing` yields what a table could mean, `scoring` weighs each proposal, and `deciding` takes the
best as a `Reading`. `applying` obeys that, and `nonsense` checks the outcome. `spreadsheets` leads.
"""

NAMES = "choices", "grid", "ratings", "typed", "list"
