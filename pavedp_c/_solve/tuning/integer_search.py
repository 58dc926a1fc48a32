"""Tuning of the search for whole choices under several limits. Work is in `Run`'s units."""

from typing import NamedTuple

# Of the random draws. It is fixed, so that a run repeats.
SEED = 0

# --- Rounds of local search and proof ---

# The work of local search in each round; the last figure then holds.
ROUND_WORK = (1e8, 2e8, 2e8, 3e8, 3e8, 4e8, 4e8, 6e8)
# It grows in step with the rows that have a dual value, beyond this many.
TOWN_ROWS = 25
# Up to this many groups, proof is often in reach...
FEW_GROUPS = 60
# ...so in this many first rounds, local search gets only this work for each option, or in all.
QUICK_ROUNDS, QUICK_WORK_AN_OPTION, MOST_QUICK_WORK = 2, 5e3, 2e7
# Proof gets as much work as local search up to this many groups. Its part then falls with the
# cube of their number, to this least ratio...
PROVABLE_GROUPS, LEAST_PROOF_RATIO = 24, 0.08
# ...unless it has covered this share of the way from the relaxed bound to the plan.
IN_REACH = 0.45
# What few groups get to prove their optimum, once they are within the default gap.
POLISH_WORK = 5e8
# A proof first aims to raise the bound by the gap over this number. It then sets its targets so
# that the work of each is between these multiples of the last one's.
FIRST_TARGET, TARGET_WORK_GROWTH = 12, (2.5, 8)
# A proof lists at most this many options, and one for each WORK_A_LISTED of its work so far.
MOST_LISTED = 400_000
WORK_A_LISTED = 3000
# Where pricing is slow, a proof starts only once it has been given this work for each group.
SLOW_LISTING_WORK = 1e6

# --- When more work no longer pays ---

# Between these amounts of work, a search ends if its latter half has narrowed the gap by less
# than WORTHWHILE times what is left of it.
LEAST_WORK, MOST_WORK = 1.2e9, 1.7e9
WORTHWHILE = 0.15
# Both amounts grow in step with the groups beyond this many, or with the rows as above...
TOWN_GROUPS = 2000
# ...up to this many times.
MOST_STOP_FACTOR = 15
# While the gap is wider than FAR_GAP, they are at least FAR_STOP_FACTOR times as much.
FAR_GAP, FAR_STOP_FACTOR = 0.01, 5

# --- The pool of options ---


class PoolSize(NamedTuple):
    groups: int  # at most, of which options are listed
    options: int  # listed in all, at most
    options_a_group: int  # at most, on average
    variants: int  # sets of other duals at which options are added


# By the round in which each replaces the one before.
POOLS = {
    0: PoolSize(2500, 12_000, 60, 0),
    1: PoolSize(5000, 25_000, 600, 0),
    4: PoolSize(5000, 25_000, 600, 12),
    8: PoolSize(20_000, 40_000, 1000, 36),
    30: PoolSize(50_000, 80_000, 2000, 72),
}
# The options listed for one group.
FEWEST_A_GROUP, MOST_A_GROUP = 5, 2048
# Where pricing a group is slow, the groups listed are this many times fewer.
SLOW_DIVISOR = 4
# The groups that are priced at other duals are this many times fewer than those listed.
VARIED_DIVISOR = 5
# For each variant in turn: the relative step on the duals, and their rise on the rows that need
# work. The step is taken on a random share of the rows.
DUAL_VARIANTS = ((0.05, 0.0), (0.15, 0.15), (0.03, 0.0), (0.3, 0.5), (0.1, 3.0), (0.08, 0.0))
MOVED_SHARE = 0.25
# Where some rows need work, every pool has at least this many variants.
UNMET_VARIANTS = 6
# While nothing fits, each round prices as if those rows had this many typical changes less.
RESERVES = (0.3, 1.0, 0.1, 3.0)

# --- Replanning ---

# While the gap is wider than FAR_GAP, it may take this many times the work of each local search.
REPLANNING_RATIO = 4
# It changes at most this many groups. Asking for one's best takes this work, besides the search.
REPLANNED_GROUPS, REPLANNING_WORK_A_ROW = 400, 1.5e4
# The sweeps charge these shares of the duals on spend, so that what is left is spent by degrees.
REPLANNING_DUALS = (1.0, 0.8, 0.6, 0.3, 0.0)

# --- Rounding ---

# It works on about twice this many options, and twice CORE_A_ROW more for each row.
CORE_OPTIONS, CORE_A_ROW = 600, 20
# The nodes kept at each level, after the first quick dive.
ROUNDING_WIDTH = 2
# The most splits that it makes, one below another.
MOST_LEVELS = 500
# Jobs under this many typical changes are left to the refill.
LEAST_JOB = 0.7
# A split bans the changes that are over this share of its own size.
FIX_ABOVE = 0.7
# A node is expected to lose this share of the size of its next split.
SPLIT_CHARGE = 0.05
# Each group's turn to be split is disturbed by up to this share, so that roundings differ.
PRIORITY_NOISE = 0.5
# A rounding is cut short at this many times the work of the refill that follows it.
MOST_ROUNDING = 2.5

# If a refill finds no first plan, up to this many roundings hold capacity back in the tight rows:
# this many times the last reserve or the last overrun, which counts for at most so many changes.
RESERVE_TRIES, RESERVE_RISE, MOST_FIRST_RESERVE = 5, 2.0, 2.0

# --- Refilling ---

# The chains that run side by side, and so the most workers that help.
CHAINS = 2
# A pass may leave a chain worse by this share of its loss. It falls to 0 over the round.
TOLERANCE = 0.2
# A chain that has found nothing that fits may take this many times its work.
UNFIT_EXTENSION = 3
# What a row with no dual value counts for in the size of a change, beside the others.
SLACK_ROW_WEIGHT = 0.05
# Each pass draws its own value from every range, since none suits all problems.
REFILL = {
    # The states in the beam.
    "width": {"low": 25, "high": 200},
    # The usual burden of a row is that of the group of this rank...
    "rank": {"low": 2, "high": 14},
    # ...and changes up to this many usual burdens are tried.
    "reach": {"low": 1.8, "high": 3.5},
    # Many ties would hide all other changes. So in this share of passes, the usual burden is
    # at least this share of the loss.
    "bold_share": 0.25,
    "bold_burden": {"low": 0.01, "high": 0.3},
    # The burden that a typical change gets for its size, in mean losses of a group.
    "size_charge": {"low": 0.0005, "high": 3},
    # The expected cost of an overrun, over the square of it that the changes to come would give.
    "stiffness": {"low": 0.015, "high": 0.5},
    # What a change counts for in mending rows after its first.
    "later_share": {"low": 0.05, "high": 0.7},
    # The share of passes that start at the first row; the rest keep some first rows as they are.
    "whole_share": 0.25,
    # A change counts for at most this many typical ones in mending a row.
    "largest_give": 4,
    # A choice that does not fit is charged this many times its weighted overrun...
    "overrun_charge": 2,
    # ...and this share of its loss.
    "unfit_charge": 0.05,
    # After each pass, the factor on that charge for a row that is over, and for one that is not.
    "pressure_rise": 1.2,
    "pressure_fall": 0.97,
    # A pass that ends over a row adds this multiple of the overrun to the row's reserve...
    "reserve_rise": 1.0,
    # ...and any other pass leaves this share of the reserve.
    "reserve_fall": 0.9,
}
