"""Text and numbers go in; Gaussian integers, primes, lattices and fields come out.

It imports nothing else of the package.
"""
