"""Forms and points go in, and exact signs come out. Imports only the top of `kernel`."""
