"""Tuning of when a search works out the baselines that it falls back on."""

# Roughly how long all the baselines take, for each section, year and action.
SECONDS_A_CHOICE = 5e-7
# They take this many times as long if they form projects, or look ahead for a minimum condition.
SLOW_FACTOR = 6
# Baselines that take no longer than this are worked out even after a time limit or Ctrl-C.
MOMENT_SECONDS = 0.1
# Others start beside the search once it has taken this many times as long, or this share of its
# time limit.
DELAY = 40
HEAD_START = 0.15
# A plan that is proven this near to the best, and as near as was asked, needs no comparison.
NEAR_GAP = 0.01
