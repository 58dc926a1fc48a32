"""Turns a section's expressions into instructions for the kernels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import CodeArray, FloatArray
from .expressions import CONDITION, WORK, YEAR, Expression, Op, PiecewiseLinear, changing, in_order

Stage = lanes.Stage
# Each derived value is copied from year to year, so only a few pay.
MOST_DERIVED = 16
# About how many nanoseconds an instruction takes for a block.
_WORK = {Op.POWER: 110, Op.EXP: 50, Op.LOG: 60, Op.INTERPOLATE: 25, Op.LOOK_UP: 20, Op.DIVIDE: 15}
_PLAIN_WORK = 5


class Work(NamedTuple):
    """One treatment. All its expressions read the state before the work."""

    suits: Expression | None
    when: Expression | None
    price: Expression
    effect: Mapping[str, Expression]  # the variables that it changes


class Dynamics(NamedTuple):
    """How a section's variables start, wear and answer to work."""

    start: Mapping[str, Expression]
    wear: Mapping[str, Expression]  # from last year's state; other variables stay
    condition: Expression
    works: Sequence[Work]
    tables: PiecewiseLinear


class Assembled(NamedTuple):
    program: lanes.Program
    node_work: float  # of reaching one state of a block, and looking at its choices
    reads_work: bool
    state_size: int
    outputs: int


def assemble(
    dynamics: Dynamics, outcome: Sequence[Expression], watched: Sequence[Expression] = ()
) -> Assembled:
    """Return the program that gives `outcome` after each year's work and `watched` before it."""
    variables = _variables_needed(dynamics, [*outcome, *watched])
    kept = {name: changing(name) for name in variables}
    wear = [dynamics.wear.get(name, kept[name]) for name in variables]
    derived = _derived([dynamics.condition, *wear, *outcome], kept.keys() - dynamics.wear.keys())
    stages: list[Sequence[Expression]] = [()] * Stage.SUITS
    stages[Stage.START] = [dynamics.start[name] for name in variables]
    stages[Stage.WEAR], stages[Stage.DERIVE] = wear, derived
    stages[Stage.CONDITION_BEFORE] = stages[Stage.CONDITION_AFTER] = [dynamics.condition]
    stages[Stage.WATCH], stages[Stage.OUTCOME] = watched, outcome
    for work in dynamics.works:
        stages += [[] if test is None else [test] for test in (work.suits, work.when)]
        stages += [[work.price], [work.effect.get(name, kept[name]) for name in variables]]

    writer = _Writer(variables, derived, len(stages))
    outputs = [writer.write(stage, roots) for stage, roots in enumerate(stages)]
    tables, state_size = dynamics.tables.pieces, len(variables) + len(derived) + 1
    program = lanes.Program(
        np.array([step for code in writer.code for step in code], np.int32).reshape(-1, 5),
        _starts(writer.code),
        np.array([register for each in outputs for register in each], np.int32),
        _starts(outputs),
        np.array([all(root.is_steady for root in roots) for roots in stages], np.uint8),
        writer.registers,
        len(variables),
        state_size,
        [np.array(writer.constants), *writer.arrays],
        _starts(tables),
        np.vstack([np.empty((0, 3)), *tables]),
    )
    every_node = [Stage.WEAR, Stage.CONDITION_BEFORE, Stage.OUTCOME]
    steps = [
        _WORK.get(Op(step[0]), _PLAIN_WORK) * (1.0 if stage in every_node else 0.3)
        for stage in range(Stage.WEAR, len(stages))
        for step in writer.code[stage]
    ]
    node_work = 70 + 10 * (len(variables) + len(outcome) + len(dynamics.works)) + sum(steps)
    reads_work = any(WORK.reads <= each.reads for each in outcome)
    return Assembled(program, node_work, reads_work, state_size, len(outcome))


def _starts(parts: Sequence[Sequence[object] | FloatArray]) -> CodeArray:
    return np.cumsum([0, *map(len, parts)], dtype=np.int32)


def _variables_needed(dynamics: Dynamics, results: Sequence[Expression]) -> list[str]:
    """Return the variables that matter to these results. Fewer let more histories meet."""
    waiting = [*results, dynamics.condition]
    waiting += [each for work in dynamics.works for each in work[:3] if each is not None]
    changes = [dynamics.wear, *(work.effect for work in dynamics.works)]
    needed: set[str] = set()
    while waiting:
        for name in waiting.pop().reads - needed:
            needed.add(name)
            waiting += [change[name] for change in changes if name in change]
    return [name for name in dynamics.start if name in needed]


def _derived(roots: Sequence[Expression], unworn: set[str]) -> list[Expression]:
    """Return the largest costly parts of these expressions that only work can change."""

    def stays(node: Expression) -> bool:
        return bool(node.reads) and node.reads <= unworn

    found: dict[int, Expression] = {}
    for node in in_order(roots, set()):
        if not stays(node):
            found |= {id(arg): arg for arg in node.args if stays(arg) and arg.is_costly}
    return list(found.values())[:MOST_DERIVED]


class _Writer:
    """Steady values are worked out once a block or year, and keep their registers. Other values
    live within one stage, and share registers so that all stay in the processor's cache.
    """

    def __init__(self, variables: list[str], derived: list[Expression], stages: int) -> None:
        self.code: list[list[tuple[int, ...]]] = [[] for _ in range(stages)]
        self.constants = [0.0]
        self.arrays: list[FloatArray] = []
        self._array_number: dict[int, int] = {}
        self._derived = {id(each): len(variables) + at for at, each in enumerate(derived)}
        names = [*variables, *[""] * len(derived), *CONDITION.reads, *WORK.reads, *YEAR.reads]
        self._named = {name: register for register, name in enumerate(names)}
        self.registers = len(names)
        self._steady: dict[int, int] = {}  # by the id of an expression
        self._steady_steps: dict[tuple[int, ...], int] = {}
        self._scratch: list[int] = []

    def write(self, stage: int, roots: Sequence[Expression]) -> list[int]:
        """Add a stage's instructions, and return the registers of its results."""
        # Values of this stage are numbered from -1 down until they get registers.
        known = self._steady | ({} if stage == Stage.DERIVE else self._derived)
        steps: dict[tuple[int, ...], int] = {}
        for node in in_order(roots, set(known)):
            if node.op is None:
                known[id(node)] = self._named[str(node.data)]
                continue
            operands = [*(known[id(arg)] for arg in node.args), *self._source(node), 0, 0]
            step = (node.op, *operands[:3])
            if node.is_steady:
                known[id(node)] = self._steady[id(node)] = self._hoisted(node, step)
            else:
                known[id(node)] = steps.setdefault(step, -1 - len(steps))
        return self._allocate(stage, list(steps), [known[id(root)] for root in roots])

    def _source(self, node: Expression) -> list[int]:
        """Return the operands that name the node's array, and a constant's place in it."""
        if (number := node.number) is not None:
            if number not in self.constants:
                self.constants.append(number)
            return [0, self.constants.index(number)]
        if not isinstance(node.data, np.ndarray):
            return []
        if id(node.data) not in self._array_number:
            self.arrays.append(node.data)
            self._array_number[id(node.data)] = len(self.arrays)
        return [self._array_number[id(node.data)]]

    def _new_register(self) -> int:
        self.registers += 1
        return self.registers - 1

    def _hoisted(self, node: Expression, step: tuple[int, ...]) -> int:
        if step not in self._steady_steps:
            stage = Stage.YEAR if node.reads else Stage.SECTION
            register = self._steady_steps[step] = self._new_register()
            code = self.code[Stage.CONSTANTS if node.op == Op.CONSTANT else stage]
            code.append((step[0], register, *step[1:]))
        return self._steady_steps[step]

    def _allocate(self, stage: int, steps: list[tuple[int, ...]], results: list[int]) -> list[int]:
        last_use = {value: at for at, step in enumerate(steps) for value in step[1:]}
        free = self._scratch.copy()
        place = {value: self._new_register() for value in dict.fromkeys(results) if value < 0}
        for at, (op, *operands) in enumerate(steps):
            if -1 - at not in place:
                if not free:
                    free.append(self._new_register())
                    self._scratch += free
                place[-1 - at] = free.pop()
            self.code[stage].append((op, place[-1 - at], *(place.get(x, x) for x in operands)))
            ended = [x for x in dict.fromkeys(operands) if x < 0 and last_use[x] == at]
            free += [place[x] for x in ended if x not in results]
        return [place.get(value, value) for value in results]
