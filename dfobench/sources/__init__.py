"""Everything that makes a Problem."""
