"""A tile's forms go in, and its vertices and edges come out. May import `arithmetic`."""
