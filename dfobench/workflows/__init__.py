"""What the commands and the Python API both do. These join the campaign to the analysis."""
