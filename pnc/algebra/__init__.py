"""Text and numbers go in; rings, primes, lattices, fields and constellations come out.

It imports nothing else of the package.
"""
