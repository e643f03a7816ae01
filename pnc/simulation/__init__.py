"""An alphabet and a channel go in, and error rates come out. May import `coding` and below."""
