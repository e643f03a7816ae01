"""The `wvoronoi` command: its options, and the reading of files as people save them."""
