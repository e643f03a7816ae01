"""Geometries with attributes, to and from GIS files: a module for each format.

May import the rest of `files`, `earth` and below.
"""
