"""make bench: every figure in docs/, as Markdown on standard output."""
