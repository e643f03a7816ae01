"""A field and a gain go in; mappings, their distances, the optimum and neighbours come out.

All by arithmetic, with no map. May import `algebra` and `kernel`.
"""
