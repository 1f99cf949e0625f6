"""Formulas of problem files, checked against a whitelist and compiled once.

No text of the user's is ever executed. `expand` walks the parsed formula, unrolls its loops, and writes
new straight-line code out of numbers, operators and names of our own.
"""
