"""Pure scoring of records; then tables, plots and the report."""
