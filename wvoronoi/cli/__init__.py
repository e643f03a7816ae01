"""Options go in, the constructors and `Diagram` are called, and files and messages come out.

May import the front door, `files` and `common`.
"""
