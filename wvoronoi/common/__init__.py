"""Small tools that every room may use: arrays, threads, progress, messages and text.

It imports nothing else of the package.
"""
