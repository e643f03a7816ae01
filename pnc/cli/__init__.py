"""Options go in, the package is called, and tables, files and figures come out."""
