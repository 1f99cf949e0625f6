"""Problems, the blackbox that counts evaluations, and the record of a run."""
