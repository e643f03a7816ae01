"""Delimited text or a workbook goes in; named columns, and their numbers, come out.

May import the rest of `files`, and `inputs` for its limits.
"""
