"""Thin adapters for other people's solvers. Each imports its library only when it is used."""
