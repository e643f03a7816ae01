"""Compiled loops. Arrays of `records` go in, and are filled in place.

`arithmetic` serves the other folders. Nothing here imports from the package above.
"""
