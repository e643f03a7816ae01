"""Edges go in, and a coverage of shapely polygons comes out.

`chords` samples the edges and untangles them, `regions` assembles them, and `noding` takes what
is left. May import `earth` and below.
"""
