"""Tuning of the mixed-integer programme for small networks. Work is in `Run`'s units."""

# A network is small up to this many sections, if their graphs have at most this many arcs.
MOST_SECTIONS = 400
MOST_ARCS = 60_000
# Column generation has a short first turn, which settles most small networks: at most this work,
# this much for each section, and this share of the time or work limit.
FIRST_WORK, FIRST_WORK_A_SECTION, FIRST_SHARE = 1.5e8, 2e7, 0.3
# The next turn of each method has this work, or this much for each second of a time limit.
TURN_WORK, TURN_WORK_A_SECOND = 1.2e9, 1.5e8
TURN_GROWTH = 3
# With default options, a plan that is not proven this near after those turns gets one more of each.
# Chains gain less from one turn than sections do.
FAR_GAP, FAR_GAP_WITH_PROJECTS = 5e-3, 2e-3
# With default options, a town that is this near after the first turn gets only this share of one
# more, and no programme.
NEAR_GAP, NEAR_TURN_SHARE = 1e-3, 0.5
# HiGHS takes between these parts of a turn while its gap narrows, within a share of what is left.
MIP_PARTS, MIP_SHARE = (0.4, 2.0), 0.6
# A programme is tried only in a turn that has this much work for each of its columns.
WORK_A_COLUMN = 2.4e5
# One with more than this many arcs for each column allowed is not even written down.
ARCS_A_COLUMN = 3
# In a chain of up to this many sections every possible project has a column, which gives a
# tighter bound.
SHORT_CHAIN = 10

# HiGHS's tolerances are absolute, so the least cost is scaled to about this...
SCALED_COST = 1e5
# ...and its bounds are trusted to within this.
COST_TOLERANCE = 1e-5
# Column generation supplies a first plan. HiGHS's own heuristics for that take most of its time,
# during which it can be neither counted nor interrupted.
HIGHS_OPTIONS = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
}

# Counted work, in about nanoseconds.
WORK_A_GROWN_YEAR = 3e5
WORK_A_TRIED_ARC = 600
# HiGHS's grows with the entries of the matrix, three times its columns, and FIXED_SIZE.
WORK_TO_START, WORK_A_CUT_ROUND, WORK_A_STEP = 5000, 2000, 150
FIXED_SIZE = 1000
