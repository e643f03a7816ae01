"""Targets go in, and weights come out, by way of diagrams. docs/algorithm.md has the method.

May import `demand`, `views` and below.
"""
