"""Tuning of the search for the least yearly budget. Work is in `Run`'s units."""

# Up to this many sections, single jobs are large beside the budget.
SMALL_NETWORK = 600
# Annealing keeps a table of options x rows, so it takes at most this many sections x rows.
MOST_ANNEALED = 100_000
# It chooses among the options of this many of its latest listings.
LISTINGS = 3
# The duals are found again once the budget has fallen by this share, or has ceased to fall.
RELAXED_AGAIN = 0.05
# Of a limit on time or work: the share for the budget. The rest is for the best plan with it.
LEVEL_SHARE = 0.85
# Annealing ends after this many rounds without a gain.
IDLE_ROUNDS = 3
# By default it also ends once it has had this many rounds and this much work.
LEAST_ROUNDS, ANNEALING_WORK = 3, 8e8
# If annealing leaves a wider gap than this on many sections with projects, the chains are searched.
WIDE_GAP = 0.05
# By default, the work for trying fixed budgets on a small network.
TRIAL_WORK = 1.5e9
# The first trial of a fixed budget is this share below the best so far. A success doubles that.
TRIAL_STEP = 0.015
# By default, a large network's search ends within this gap: a closer one takes far longer.
LARGE_GAP = 8e-4
# The least work for the best plan at the budget found.
PLAN_WORK = 6e8
# Beside the level, the objective's whole range counts for this share of the budget.
OBJECTIVE_SHARE = 0.15
# The levels that the integer search chooses among. A plan holds its level's number in one byte.
LEVELS = 250
