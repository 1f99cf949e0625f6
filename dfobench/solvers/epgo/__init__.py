"""DF-EPGO (Di Pillo, Lucidi and Rinaldi), its DIRECT and its local search DFNS. See docs/epgo.md."""
