"""DFL: Liuzzi, Lucidi and Sciandrone, SIAM J. Optim. 20(5), 2010. docs/dfl.md describes both rule sets."""
