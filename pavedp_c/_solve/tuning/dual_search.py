"""Tuning of column generation, which finds the duals of the limits."""

# The master has a convexity row for each bundle of alike groups: this many, or 3 for each limit.
BUNDLES = 128
# The master's tolerances are absolute, so a typical total cost is scaled to this.
COST_UNITS = 1e3
# The duals start in a box this wide, in typical costs for a typical use of all rows together.
FIRST_WIDTH = 0.5
# Around a guess, the box reaches this share of each dual, and this share of their mean.
GUESS_WIDTH = (0.03, 0.01)
ROUGH_WIDTH = (0.15, 0.05)
# A side of the box grows by this after a step that gained what it promised, or when the search
# has converged against it. The whole box shrinks after a step that lost more than it promised.
GROW_AFTER_GAIN = 2.5
GROW_AT_EDGE = 4.0
SHRINK = 0.6
# A column that has been of no use for this many rounds leaves the master.
IDLE_ROUNDS = 4
# HiGHS takes this many pivots a call, which keeps Ctrl-C and the limits on time and work alive.
PIVOTS_A_CALL = 1000
MOST_CALLS = 200

# The first sample has this many groups for each bundle. A problem under twice that size has none.
SAMPLED_A_BUNDLE = 8
# Where pricing is slow, a smaller one comes before: one group a bundle, but at most this part of
# all groups, and only if that leaves so many.
FIRST_SAMPLE_DIVISOR, FEWEST_SAMPLED = 6, 16
# Each further sample is this many times the last, while that is under a quarter of all groups.
SAMPLE_GROWTH = 16
# The search over all groups ends within this share of the gap; rounding to a plan gets the rest.
GAP_SHARE = 0.4
# Under this many groups, rounding needs more of it.
LUMPY_GROUPS = 3000
GAP_SHARE_IF_LUMPY = 0.1
# A sample's search ends within this share of the gap, or after so many rounds.
SAMPLE_GAP_SHARE = 5.0
SAMPLE_ROUNDS = 80
# From this many groups, a round over all of them costs far more than many over a sample.
MANY_GROUPS = 10_000
SAMPLE_GAP_SHARE_IF_MANY = 0.02
# With that many, up to so many rounds price only every few bundles, to find a mix that fits.
MOST_PARTIAL_ROUNDS = 6
PARTIAL_STRIDE = 5
# The share of the time or work limit after which samples, and then pricing, give way.
SAMPLE_SHARE = 0.35
PRICING_SHARE = 0.55
# Duals this many typical costs high, or this many rounds with no mix that fits, suggest that
# nothing does.
SUSPECT_HEIGHT = 100
SUSPECT_ROUNDS = 60
# These rounds are also turned into a plan, so that a run that is cut short has a fair one.
BLENDED_ROUNDS = (1, 8, 16, 32, 64)
# In a bundle that the master splits, about this many groups are left for the integer search.
LEFT_OPEN_A_BUNDLE = 150

# Sifting lists about this many options a step, at most MOST_A_GROUP for one group.
LISTED_A_STEP = 120_000
MOST_A_GROUP = 24
# Once the pool's best mix is within this share of the bound, a step adds only each group's best.
LISTING_GAP = 1e-3
# A sample's duals cost the bound about this share, over its count of groups. Sifting is too slow
# to make them more exact than that, unless it may spare a pass over many groups.
SAMPLING_ERROR, SAMPLING_ERROR_IF_MANY = 0.5, 0.05
# The pool is then priced for so many rounds, or until its highest dual has risen so many times.
SIFTED_ROUNDS = 60
SIFTED_RISE = 3.0
