"""Each paper's tables and figures, and the check against its numbers."""
