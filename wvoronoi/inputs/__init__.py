"""What users hold (arrays, shapely, geopandas) goes in; checked sites and clips come out.

Each kind of site knows the form that it stands for. May import `engine` and below.
"""
