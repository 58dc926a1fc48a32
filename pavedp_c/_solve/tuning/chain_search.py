"""Tuning of the search for projects."""

# Every schedule is listed if no section has more than this many, and all fit in this memory.
MOST_SCHEDULES = 2048
CATALOGUE_BYTES = 400_000_000
# Beyond FEW_SCHEDULES a section, the pairs of neighbours' schedules are limited too. Least lengths
# leave fewer labels to drop.
FEW_SCHEDULES = 100
PAIRS_A_PASS = 400_000_000
PAIRS_WITH_LENGTHS = 4_000_000
# Whether they fit is first judged on about this many sections, none of which may have more than
# UNEVENNESS times its part of the room.
SAMPLED_SECTIONS = 200
UNEVENNESS = 8

# Room for labels: in a whole chain, for a place's labels times its entries, and the least a place.
LABELS_A_CHAIN = 2_000_000
GROWTHS_A_PLACE = 1_000_000
FEWEST_LABELS = 128
# A listing of paths keeps this many labels a place, and one more for each path.
LISTING_LABELS = 500
# The paths listed for one chain hold at most this many places.
LISTED_PLACES = 2_000_000

# Counted work, in about nanoseconds.
WORK_AN_ENTRY = 100
WORK_A_PAIR = 4
WORK_A_LISTED_PLACE = 300
WORK_A_TALLIED_PLACE = 60
WORK_A_BATCH = 1e5
WORK_A_CATALOGUED = 400
WORK_A_LISTING = 1e7
WORK_A_SHARE = 5

# A piece of a chain is about the network's size over this many for each row of the limits...
PIECES_A_ROW = 60
# ...and on average has at least this many places, or in other rounds two or three times as many.
PLACES_A_PIECE = 2
# Chains are cut only if one of more than SHORT_CHAIN places is as large as LONG_CHAIN pieces.
LONG_CHAIN = 12
SHORT_CHAIN = 6
# With fewer chains than this for each row, even pieces find the duals first, to ROUGH_GAP.
CHAINS_A_ROW = 4
ROUGH_GAP = 1e-3
# They are this many, but hold at least so many places, and so many of the longest least length.
EVEN_PIECES = 64
PLACES_AN_EVEN_PIECE = 20
LEAST_LENGTHS_A_PIECE = 4
# Up to this many places, a search of the whole chains may prove a plan best.
PROVABLE_PLACES = 60
# The work of the first search of pieces or of a partial catalogue, and its growth each round.
FIRST_EFFORT = 5e8
EFFORT_GROWTH = 1.3
# On a large network, the first search gets this share of the work that finding the duals took.
EFFORT_SHARE = 0.15
# Where not every schedule is listed, pieces get this many a section, and half as many more a round.
LISTED_FOR_PIECES = 8
# One round in this many cuts by the duals alone, and so may leave the best plan so far.
FRESH_START_EVERY = 4
# The shares of the time or work left for rough duals, for pricing, and for one round's search.
ROUGH_SHARE = 0.15
PRICING_SHARE = 0.4
ROUND_SHARE = 0.9
# A round counts at least this much, so that the end comes nearer even with nothing left to try.
WORK_A_ROUND = 5e7
# With default options, a search ends between these amounts of work. The most is for up to so many
# sections, and grows in step with them beyond that.
LEAST_WORK = 3e9
MOST_WORK = 8e9
TOWN_SECTIONS = 4000

# Where not every schedule is listed. The first duals, which ignore set-ups, are found to this gap.
FIRST_GAP = 1e-2
# Listing and pricing take turns up to this many times before plans are looked for.
DUAL_ROUNDS = 4
# A turn has up to this many listings, or more if they are cheap. Each takes so many steps on the
# shares, and then adds up to so many schedules a section.
LISTINGS_A_ROUND = 5
SHARE_STEPS = 40
LISTED_A_ROUND = 4
# The pricing that follows gets up to this many times their work.
PRICING_EFFORT = 2
# A turn's listings need only narrow the gap that they found to this share.
LISTING_STEP = 0.15
# The listings aim at this share of the gap, and skip a chain within this share of its part of that.
LISTING_GAP_SHARE = 0.4
NEGLIGIBLE_GAP = 0.1
# A wider listing, for a small network, has at most this many schedules.
MOST_WIDENED = 20_000
# While much is not listed, a search of the catalogue aims at this share of the gap.
SHARE_OF_OPEN_GAP = 0.1

# Annealing is tried while the gap is wider than this, with at least this much work for each place.
ANNEALED_GAP = 2e-3
ANNEALING_WORK_A_PLACE = 1e5
# It gets up to this many schedules a section, and this many in all.
ANNEALED_A_SECTION = 256
MOST_ANNEALED = 200_000
# From its first stage to its last: the softness of the rows and the temperature, both in usual
# changes of a row (the median of so many), and the fine on an overrun, in duals.
COOLING_STAGES = 1024
SOFTNESS = (200.0, 2.0)
TEMPERATURE = (0.2, 0.005)
SIZED_CHANGES = 512
FINE = (1e-5, 1e3)
DUAL_STEP = 0.03
# A run from the best plan so far skips this share of the stages.
REHEATED_AT = 0.35
