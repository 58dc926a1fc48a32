"""The searches that keep adopted jobs."""

# They end once it is proven that no plan keeps this fraction more jobs.
COUNT_GAP = 0.005
# The first reward tried is this part of what the relaxation says that a job is worth.
FIRST_REWARD = 0.85
MORE_REWARDS = 3
# Each search may take this part of the time or work that is left. Without a time limit, it also
# takes no more than this part of the work that found the best plan, or else the least work.
SEARCH_SHARE = 0.5
LEAST_WORK = 8e8
