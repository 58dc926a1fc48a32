"""Decides how hard the label search works, from what its last passes cost and proved."""

import math

import numpy as np

from ..._model.arrays import FloatArray
from ..run import Run
from ..tuning import label_search as tuning
from .pricing import Wanted


class Effort:
    """A pass prices all `count` sections. Its pricing gaps aim to add up to `wanted_gap`."""

    def __init__(
        self, count: int, years: int, most_width: int, cost_scale: float, run: Run
    ) -> None:
        self._count, self._years, self._most_width, self._run = count, years, most_width, run
        self.wanted_gap, self._far_gap = tuning.FIRST_GAP * cost_scale, tuning.FAR_GAP * cost_scale
        self._usual_pass = max(tuning.PASS_WORK, tuning.GROWTH * tuning.SECTION_WORK * count)
        # The most for one section. Most need less, so it may rise while passes stay cheap.
        self._section_limit = self._usual_pass / count
        # Foreseen from the last call: a pass's work, and the sections that it leaves in doubt.
        self._pass_work = self._in_doubt = 0.0
        self._is_far = self._is_hurried = False
        self._work_a_second = 1e9
        self._allowed_for = 0.0

    def settings(self, wanted: Wanted, asked: int) -> dict[str, float]:
        """Return the kernel's effort for a call on this many sections."""
        limit, affordable = self._section_limit, self._affordable() / asked
        self._is_hurried = affordable < (self._pass_work / self._count or limit)
        limit = min(limit, affordable) if self._is_hurried else limit
        share_of_call = tuning.CALL_WORK / asked
        return {
            "first_width": max(tuning.FIRST_WIDTH_A_YEAR * self._years, 1.0),
            "first_width_a_section": tuning.FIRST_WIDTH_A_SECTION,
            "first_beam": tuning.FIRST_BEAM,
            "first_beam_a_kind": tuning.FIRST_BEAM_A_KIND,
            "growth": tuning.GROWTH,
            "proving_work_a_section": max(limit, share_of_call),
            "work_alone": tuning.GROWTH * tuning.KIND_WORK,
            # Only a list that is to hold all within some slack is worth proving.
            "listing_work_a_section": share_of_call if wanted.slack < math.inf else 0,
            "listing_beam": math.ceil(tuning.BEAM_A_LISTED * (wanted.most + 1)),
            "most_width": self._most_width,
        }

    def learn(self, work: float, seconds: float, gaps: FloatArray, share: FloatArray) -> None:
        """Hear how a call went, for sections with these shares of the network's area."""
        asked = len(gaps)
        in_doubt = np.count_nonzero(gaps > self.wanted_gap * share)
        if (self._is_hurried and in_doubt) or asked < min(self._count, tuning.FEWEST_TO_LEARN_FROM):
            return
        self._pass_work, self._in_doubt = (x * self._count / asked for x in (work, in_doubt))
        self._is_far = bool(gaps.sum() > self._far_gap * share.sum())
        self._work_a_second = work / max(seconds, 1e-6)
        if 1.5 * self._allowed_for < self._pass_work:
            self._allowed_for = self._pass_work
            self._run.allow(tuning.ALLOWED_PASSES * self._pass_work)
        if self._in_doubt:
            self._grow(min(self._usual_pass, self._affordable()))

    def tighten(self, wanted_gap: float) -> bool:
        """Aim lower if that is asked. Otherwise effort has held the floors back: allow more."""
        if wanted_gap < self.wanted_gap / 2:
            self.wanted_gap = wanted_gap / 2
            return True
        # Either the effort or the work limit must cease to grow, or each would raise the other.
        limit_grows = self._is_far and self._run.time_limit is None
        pass_limit = self._usual_pass if limit_grows else self._affordable()
        if self._is_hurried or not self._grow(pass_limit):
            return False
        self.wanted_gap /= 2
        if not limit_grows:
            self._allowed_for = math.inf
        return True

    def _grow(self, pass_limit: float) -> bool:
        """Raise the sections' limit if a pass would then take no more than this."""
        if self._is_far:  # floors so low also mislead the labels, so saving work here saves nothing
            pass_limit = max(pass_limit, tuning.FAR_SECTION_WORK * self._count)
        has_memory = self._section_limit < tuning.MOST_WORK_A_BYTE * tuning.MOST_BYTES
        more = self._in_doubt * (tuning.GROWTH - 1) * self._section_limit
        if not has_memory or self._pass_work + more > pass_limit:
            return False
        self._section_limit *= tuning.GROWTH
        return True

    def _affordable(self) -> float:
        """Return the most work that one call should take of what is left."""
        left = min(self._run.work_left, self._run.seconds_left * self._work_a_second)
        return tuning.PASS_SHARE_OF_REST * left
