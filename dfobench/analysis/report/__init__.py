"""One HTML file that holds a whole comparison and needs no network."""
