"""MADS with a progressive barrier, and its baselines: Audet and Dennis (2007). See docs/direct-search.md."""
