"""A stand-in for a slow simulation: a ribbed steel tank under pressure."""

import sys
from math import pi

with open(sys.argv[1]) as file:
    radius, length, thickness, ribs = map(float, file.read().split())

shell = 2 * pi * radius * (length + radius) * thickness / 1000
mass = 7850 * (shell + ribs * 2 * pi * radius * 0.0008)
stress = 2000 * radius / thickness / (1 + 0.3 * ribs / (1 + ribs / 8) / length)
volume = pi * radius**2 * length

print(mass, stress / 150 - 1, 1 - volume / 10)
