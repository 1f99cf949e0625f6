"""The kinds of output. They stand apart so that --help can name them without importing what makes them."""

TABLE_KINDS = ("runs", "summary", "costs", "ranking", "pairs")
PROFILE_KINDS = ("performance", "data", "accuracy", "log-ratio", "convergence")
TABLE_FORMATS = ("text", "md", "csv", "latex")
FIGURE_FORMATS = ("png", "pdf", "svg")
# The first of each is the default.
SCORED_BY = ("history", "returned")
COSTS = ("evaluations", "seconds")
