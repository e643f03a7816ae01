"""Compiled code. Nothing here imports from the package above."""
