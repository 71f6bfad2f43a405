"""From a `Reading` to who chose whom. Nothing here chooses a column, a layout or a direction."""
