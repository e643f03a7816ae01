"""A finished skeleton goes in; orders, shapes, owners and contacts with a clip come out.

May import `arithmetic`.
"""
