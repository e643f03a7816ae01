"""Edges go in; chords, their conflicts and rings come out. May import `queries` for its trees."""
