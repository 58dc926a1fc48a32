"""Any scenario's rules and schedules, worked out in vector lanes.

The parts form one module, so that it can be built once for each instruction set.
"""

# The scenario's program, and its rules for one year.
include "machine.pxi"
include "intervals.pxi"
include "rules.pxi"

# Given schedules.
include "trace.pxi"
include "replay.pxi"

# The best schedules: by listing every state where they are few, and otherwise by labels.
include "buffer.pxi"
include "charges.pxi"
include "state_graph.pxi"
include "shortest_paths.pxi"
include "layers.pxi"
include "boxes.pxi"
include "labels.pxi"
include "label_search.pxi"
