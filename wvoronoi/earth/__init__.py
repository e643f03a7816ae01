"""Coordinate systems, the globe, and the way back to degrees.

Sites and clips in degrees go in, and forms and outlines in a plane come out. May import `inputs`
and below.
"""
