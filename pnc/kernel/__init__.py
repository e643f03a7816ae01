"""Compiled loops. They import nothing else of the package."""
