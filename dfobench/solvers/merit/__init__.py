"""The merit-function direct search of Gratton and Vicente (2013). See docs/direct-search.md."""
