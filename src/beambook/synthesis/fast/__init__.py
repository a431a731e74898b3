"""Our route: an interior-point method that knows the problem's structure."""
