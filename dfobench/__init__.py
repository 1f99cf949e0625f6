"""Benchmark derivative-free solvers of constrained problems."""

from dfobench.core.version import __version__

__all__ = ["__version__"]
