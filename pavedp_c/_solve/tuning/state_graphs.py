"""Tuning of the sections' state graphs. A row is 256 bytes: one number for a block of sections."""

# A few blocks are grown to foresee the size of the rest. Past this many rows, labels are used.
MOST_PROBED_ROWS = 150_000
PROBED_BLOCKS = 5
# Any other block's graph may have this many (about 0.15 GB), before labels take over.
MOST_ROWS = 600_000
# Graphs are kept between passes up to this many rows in all; the others are grown again.
KEPT_ROWS = 2_800_000
# None are kept if less than this share would be. Room for some to spare costs nothing until used.
LEAST_SHARE_KEPT = 0.5
ROOM_TO_SPARE = 3.0
# The work of keeping a row, and how many sections are so few that many passes are sure to come.
KEEPING_WORK = 500
KEPT_AT_ONCE = 8000
# Where a block has more rows than this, a sample's blocks are probed too.
FEW_ROWS = 3000
# The work limit grows to allow at least this many passes.
FEWEST_PASSES = 12
# The work of one arc in a backward pass, and of one year of a schedule listed or costed.
ARC_WORK = 9
LISTED_YEAR_WORK = 40
COSTED_YEAR_WORK = 20
# That of checking a section's year in the final plan, which a time limit must leave room for.
CHECKED_YEAR_WORK = 80
# Above this much work a section and pass, most rounds price a pool of listed schedules instead.
SLOW_WORK = 22_000
# The sections that are tried out to learn the typical size of costs and uses.
SCALE_SAMPLE = 256
