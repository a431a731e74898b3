"""Our route: an exact search over subsets, or swaps with a bound."""
