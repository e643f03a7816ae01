"""Complex linear physical-layer network coding over the Gaussian integers."""
