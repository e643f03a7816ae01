"""Sites that share their a go in; their regular triangulation, and its dual skeleton, come out.

May import `arithmetic`.
"""
