"""A skeleton goes in; edges, areas, the graph, polygons and plots come out.

May import `earth` and below, but not `files`.
"""
