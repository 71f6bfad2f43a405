"""From files to a market: bytes -> table -> layout -> `MarketData`."""
