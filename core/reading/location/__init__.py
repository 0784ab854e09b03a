"""Which columns give a route, a chainage and coordinates."""
