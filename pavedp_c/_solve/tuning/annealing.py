"""Tuning of the annealing. Each run draws its own value from every range, as none suits all."""

# A group's options: this many nearest its best at the duals, or its share of so many in all...
NEAREST, NEAREST_IN_ALL = 60, 3000
# ...and this many times fewer at each of several other sets of duals.
VARIED_DIVISOR = 8
# Those are off by up to this share, and the targets' duals are this many times as high.
DUAL_VARIANTS = (*[(0.05, 1), (0.15, 1), (0.4, 1)] * 2, (0.4, 1.5), (0.4, 3), (0.4, 10))
# The runs side by side, and so the most workers that help.
RUNS = 8
# All but this many are held to a level below the best so far, by this share.
FREE_RUNS, LEVEL_DROP = 2, (0.003, 0.06)
# The work of one run, as `Run` counts it, unless each option has by then been tried this often.
RUN_WORK, MOST_VISITS = 2e7, 1000
# The options that a group tries in one sweep.
TRIES = (6, 40)
# The softness falls from this multiple of the largest change to this share of a usual one.
FIRST_SOFTNESS, LAST_SOFTNESS = (1.0, 5.0), (0.03, 0.3)
# The temperature over the softness, times the count of groups.
HEAT = (0.5, 12.0)
# The share of the way to their new values that the duals go in one sweep.
DUAL_STEP = (0.03, 0.3)
