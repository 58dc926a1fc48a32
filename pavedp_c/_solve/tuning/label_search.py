"""Tuning of the search by boxes and labels. A width is the most boxes of a level in one year."""

# The usual work of a pass, for each section and for each kind. Listing is used if it takes less.
SECTION_WORK = 50_000
KIND_WORK = 450_000
# The first level's width, for each year of the plan and for each section that shares the boxes.
FIRST_WIDTH_A_YEAR = 1
FIRST_WIDTH_A_SECTION = 0.5
# The labels that a section keeps each year, at the first level; and more that its kind shares,
# since a section on its own leaves lanes idle.
FIRST_BEAM = 6
FIRST_BEAM_A_KIND = 16
# Both grow by this from level to level, and so does the effort when more is asked for.
GROWTH = 3
# A list of schedules needs this many labels for each.
BEAM_A_LISTED = 1.25
# Until a search asks for less, pricing gaps may add up to this share of a typical total cost.
FIRST_GAP = 1e-5
# Until a search asks for more, a pass over all sections takes at most about this work. It never
# takes more than this share of the work or time that is left.
PASS_WORK = 1.2e10
PASS_SHARE_OF_REST = 0.7
# While the pricing gaps exceed this share of a typical total cost, it may take this work a section.
FAR_GAP, FAR_SECTION_WORK = 2e-3, 1e7
# The work limit grows to allow this many passes, as foreseen from a call on this many sections.
ALLOWED_PASSES = 5
FEWEST_TO_LEARN_FROM = 100
# A call for few sections may always take this work, also to complete their lists.
CALL_WORK = 2e8
# The memory for one thread's boxes.
MOST_BYTES = 150_000_000
MOST_WORK_A_BYTE = 100  # with more than this, a section would have filled that memory
# The most sections that share boxes. In a batch, growing boxes counts as this many sections more.
MOST_SHARING = 2048
KIND_LOAD = 30
# The work of one child of a box or a label, apart from its formulas.
BOX_CHILD_WORK = 130
LABEL_CHILD_WORK = 50
