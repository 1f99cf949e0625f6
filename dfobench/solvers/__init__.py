"""The methods of the five papers, and thin adapters for other people's solvers."""
