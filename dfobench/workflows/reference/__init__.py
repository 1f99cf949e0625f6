"""The reference runs that ship with dfobench. docs/reference-runs.md describes them.

against   add them to a comparison
matching  which of the user's problems they answer
listing   what there is
making    run the solvers and pack the files
checking  run a sample again, and compare
"""
