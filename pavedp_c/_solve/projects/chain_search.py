"""The rounds of a search over chains: list schedules, price the limits, improve the plan."""

import itertools
import math
from contextlib import suppress

import numpy as np

from ..._model.arrays import AnyArray, FloatArray
from ..columns.duals import WarmStart
from ..columns.search import SearchResult, search
from ..columns.subproblem import Subproblem
from ..dp.best_schedules import BestSchedules
from ..run import OutOfTime, Run, relative_gap
from ..stopping import Patience
from ..tuning import chain_search as tuning
from .annealing import ProjectAnnealing
from .chain_options import ChainOptions, NoPath
from .cuts import choose_cuts, even_cuts, has_long_chains
from .listing import Listing
from .setups import Setups


class ChainSearch:
    """`best` always has the best plan and bound so far. The arguments are those of `search`."""

    def __init__(
        self,
        sections: Subproblem,
        setups: Setups,
        gap: float,
        run: Run,
        overrun_weight: FloatArray | None,
        polish: bool,
        guess: WarmStart | None,
    ) -> None:
        self._sections, self._setups, self._gap, self._run = sections, setups, gap, run
        self._overrun_weight, self._polish = overrun_weight, polish
        self._guess = None if guess is None else WarmStart(guess.duals)
        duals = np.zeros(len(sections.capacity)) if guess is None else guess.duals
        self._is_guess_rough = guess is None or guess.is_rough
        self.best = SearchResult(None, math.inf, -math.inf, duals)
        # The last search of the whole chains, whose bound holds for the listed schedules alone.
        self._listed = SearchResult(None, math.inf, -math.inf, duals)
        self._cuts_made = self._annealed = 0
        self._overshot, self._listing_work = False, 0.0

    def solve(self, schedules: BestSchedules, known: AnyArray | None, relax: bool) -> None:
        run = self._run
        self._listing = listing = Listing(self._sections, schedules, self._setups, run)
        if known is not None:
            self._offer(known)
        if listing.is_complete and not has_long_chains(listing.whole.catalogue):
            self._search_whole(relax)
            return
        started = run.work
        self._find_duals(relax)
        if not relax:
            self._find_plans(max(tuning.FIRST_EFFORT, tuning.EFFORT_SHARE * (run.work - started)))

    def _find_duals(self, relax: bool) -> None:
        """List schedules and price the limits in turn, until the two roughly agree."""
        if self._guess is None and (self._has_few_chains or not self._listing.is_complete):
            self._price_without_setups()
        for count in range(tuning.DUAL_ROUNDS):
            self._list_more()
            if not self._duals_agree:
                self._price(relax)
            if self._is_closed or self._listing.is_complete or self._duals_agree:
                return
            if self._run.used > tuning.PRICING_SHARE and not relax:
                return  # the rest is for a plan
            if not count and not relax and self._run.time_limit is not None:
                self._improve(tuning.FIRST_EFFORT)  # in case the time runs out

    def _find_plans(self, effort: float) -> None:
        """Improve the plan, and then the lists, with more effort each round."""
        run, best = self._run, self.best
        towns = max(len(self._sections.size) / tuning.TOWN_SECTIONS, 1.0)
        patience = Patience(run, tuning.LEAST_WORK, towns * tuning.MOST_WORK)
        while not self._is_closed:
            self._improve(effort)
            if self._is_closed:
                return
            run.charge(tuning.WORK_A_ROUND)
            may_end = self._polish and run.time_limit is None
            if may_end and patience.is_spent(best.cost - best.bound):
                run.stopped_by = "work_limit"
                return
            if not self._listing.is_complete:
                self._list_more()
                if not self._is_closed:
                    self._listing.widen(best.cost)
                self._price(False)
            effort *= tuning.EFFORT_GROWTH

    @property
    def _is_closed(self) -> bool:
        cost, bound = self.best.cost, self.best.bound
        rounding = 1e-15 * self._sections.cost_scale
        return bound >= cost - rounding or relative_gap(cost, bound) <= self._gap

    @property
    def _listing_gap(self) -> float:
        """How much the schedules that are not listed may still be worth; infinite if unknown."""
        is_known = math.isfinite(self._listed.bound)
        return max(self._listed.bound - self.best.bound, 0.0) if is_known else math.inf

    @property
    def _duals_agree(self) -> bool:
        """Whether the duals of the listed schedules give nearly their bound on all schedules."""
        return (
            self._listing_gap <= max(self._gap, tuning.ROUGH_GAP) * abs(self.best.bound) < math.inf
        )

    @property
    def _has_few_chains(self) -> bool:
        return len(self._listing.whole.size) < tuning.CHAINS_A_ROW * len(self._sections.capacity)

    def _raise_bound(self, bound: float) -> None:
        best = self.best
        best.bound = max(best.bound, bound)
        self._run.report("joining projects", best.cost, min(best.bound, best.cost))

    def _offer(self, plans: AnyArray) -> None:
        """Keep these plans, one for each group, if they fit and are the best so far."""
        self._listing.include(plans)
        whole = self._listing.whole
        if (entries := whole.catalogue.entries_of(plans)) is not None:
            cost, used = whole.cost_and_use(entries)
            # A capacity stops short of its limit's tolerance, which leaves room for rounding.
            if cost < self.best.cost and (used <= whole.capacity + 1e-12 * abs(used)).all():
                self.best.plans, self.best.cost = plans, cost

    def _list_more(self) -> None:
        """Add schedules at the latest duals, and raise the bound by what that proves."""
        listing, best, run = self._listing, self.best, self._run
        if listing.is_complete or self._is_closed:
            return
        # If the listed schedules overrun, their duals rise, and point to those that are missing.
        overruns = self._listed.bound == math.inf and bool(self._listed.duals.any())
        duals = self._listed.duals if overruns else best.duals
        if self._overshot and not overruns:
            duals = (duals + listing.duals) / 2
        size = abs(best.bound) if best.bound > -math.inf else self._sections.cost_scale
        open_gap = min(self._listing_gap, tuning.FIRST_GAP * size)
        wanted = max(tuning.LISTING_GAP_SHARE * self._gap * size, tuning.LISTING_STEP * open_gap)
        before, started = listing.bound, run.work
        listing.begin_at(duals, best.plans)
        for count in itertools.count(1):
            if self._is_closed or not listing.extend(0.0 if overruns else wanted):
                break
            self._raise_bound(listing.bound)
            is_enough = (
                count >= tuning.LISTINGS_A_ROUND and run.work >= started + tuning.FIRST_EFFORT
            )
            if is_enough or run.used > tuning.PRICING_SHARE:
                break
        # Lists that suit one set of duals send the next too far.
        self._overshot = not overruns and (before == -math.inf or listing.bound < before)
        self._listing_work = run.work - started
        if overruns and listing.proves_overrun():
            best.overrun, best.conflict = self._listed.overrun, self._listed.conflict
            self._raise_bound(math.inf)
        if overruns and not self._is_closed:
            listing.widen(best.cost)

    def _take_duals(self, result: SearchResult) -> None:
        if math.isfinite(result.bound):
            self.best.duals, self._guess = result.duals, WarmStart(result.duals)

    def _price_without_setups(self) -> None:
        """Find first duals, and the bound that holds if set-ups only ever cost."""
        run, best = self._run, self.best
        with run.share(tuning.PRICING_SHARE):
            result = search(
                self._sections,
                tuning.FIRST_GAP,
                run,
                overrun_weight=self._overrun_weight,
                relax=True,
                outside=-math.inf,
            )
        self._take_duals(result)
        if not self._setups.can_help:
            best.overrun, best.conflict = result.overrun, result.conflict
            self._raise_bound(result.bound)

    def _search(self, groups: ChainOptions, gap: float, relax: bool = False) -> SearchResult:
        """Search the whole chains or pieces of them, and keep the plan if it is the best."""
        catalogue, is_whole = groups.catalogue, groups is self._listing.whole
        entries = None if self.best.plans is None else catalogue.entries_of(self.best.plans)
        result = search(
            groups,
            gap,
            self._run,
            overrun_weight=self._overrun_weight,
            polish=self._polish and is_whole,
            known=None if entries is None else groups.stored(entries),
            guess=self._guess,
            relax=relax,
            outside=max(self.best.bound, self._listing.outside if is_whole else -math.inf),
        )
        if result.plans is not None:
            self._offer(catalogue.plans_of(groups.entries(result.plans)))
        return result

    @property
    def _useful_gap(self) -> float:
        """The catalogue's part of the gap. While much is not listed, a rough search will do."""
        outside = max(self._listing.outside, self.best.bound)
        if outside >= self.best.cost:
            return self._gap
        still_open = tuning.SHARE_OF_OPEN_GAP * relative_gap(self.best.cost, outside)
        return max((1 - tuning.LISTING_GAP_SHARE) * self._gap, min(still_open, tuning.ROUGH_GAP))

    def _search_whole(self, relax: bool = False) -> None:
        listing, best = self._listing, self.best
        try:
            self._listed = result = self._search(listing.whole, self._useful_gap, relax)
        except NoPath:
            if listing.is_complete:
                raise
            return  # a later listing may complete a path
        self._take_duals(result)
        if listing.is_complete:
            best.overrun, best.conflict = result.overrun, result.conflict
        self._raise_bound(min(result.bound, listing.outside))

    def _price(self, relax: bool) -> None:
        """Find the duals of the whole chains, and their bound."""
        run, is_complete = self._run, self._listing.is_complete
        if not self._is_closed and self._price_even_pieces() and not relax:
            # Exact duals come slowly for so few chains, so have a good plan first.
            self._improve(tuning.FIRST_EFFORT)
        if not self._is_closed:
            share = 1.0 if relax and is_complete else tuning.PRICING_SHARE
            # While the lists grow, the next round will price again.
            effort = tuning.PRICING_EFFORT * max(self._listing_work, tuning.FIRST_EFFORT)
            with run.share(share, math.inf if is_complete else effort):
                self._search_whole(relax=True)

    def _price_even_pieces(self) -> bool:
        """If chains are very few, find first duals on even pieces; return whether that worked.

        A round tells the master one thing a group, so it learns much faster from pieces.
        """
        if not (self._has_few_chains and self._is_guess_rough):
            return False
        run, catalogue, self._is_guess_rough = self._run, self._listing.whole.catalogue, False
        pieces = ChainOptions(catalogue, run, even_cuts(catalogue))
        with run.share(tuning.ROUGH_SHARE), suppress(NoPath):
            self._take_duals(self._search(pieces, max(self._gap, tuning.ROUGH_GAP), relax=True))
        return self._guess is not None

    def _best_at_duals(self) -> AnyArray:
        """Return the plans of each chain's best path, whatever they use of the limits."""
        whole = self._listing.whole
        paths, _ = whole.cheapest(self.best.duals, 1.0, np.arange(len(whole.size)))
        return whole.catalogue.plans_of(paths)

    def _search_pieces(self) -> None:
        """Cut the long chains between projects, in other places each time, and search those."""
        made = self._cuts_made
        plans = [self._best_at_duals()]
        if self.best.plans is not None:
            # Now and then, and at first, the best plan so far need not survive the cuts.
            plans.insert(int(made % tuning.FRESH_START_EVERY == 0), self.best.plans)
        catalogue = self._listing.shorter_lists(tuning.LISTED_FOR_PIECES * (2 + made) // 2, plans)
        pieces = ChainOptions(catalogue, self._run, choose_cuts(catalogue, plans, made))
        self._cuts_made += 1
        self._search(pieces, self._useful_gap / 2)
        self._raise_bound(-math.inf)  # to report the plan

    def _anneal(self, effort: float) -> None:
        """Anneal, if the best plan is still far from the bound and the work would be enough."""
        best = self.best
        is_far = relative_gap(best.cost, best.bound) > tuning.ANNEALED_GAP
        is_enough = effort >= tuning.ANNEALING_WORK_A_PLACE * len(self._sections.size)
        if self._is_closed or not (is_far and is_enough and len(best.duals)):
            return
        start = self._best_at_duals() if best.plans is None else best.plans
        annealing = ProjectAnnealing(self._listing.longer_lists(), best.duals, self._run)
        is_good = self._annealed > 0 and best.plans is not None
        self._annealed += 1
        for plans in annealing.cooled(start, is_good, effort, self._annealed):
            self._offer(plans)
        self._raise_bound(-math.inf)  # to report the plan

    def _improve(self, effort: float) -> None:
        """Give each way to a better plan about this much work. The limits must have duals."""
        run, catalogue = self._run, self._listing.whole.catalogue
        if self._listed.bound == math.inf:
            return  # no plan fits until more is listed
        # Pieces have shorter lists too, which makes them quicker even where no chain is cut.
        in_pieces = has_long_chains(catalogue) or not self._listing.is_complete
        if in_pieces and not self._is_closed:
            # A piece may have no path, since a ring is also cut at its joint.
            with run.share(tuning.ROUND_SHARE, effort), suppress(OutOfTime, NoPath):
                self._search_pieces()
        is_small = len(catalogue.group) <= tuning.PROVABLE_PLACES
        if not in_pieces or (is_small and (self._polish or not self._is_closed)):
            with run.share(tuning.ROUND_SHARE, effort):
                self._search_whole()
        with suppress(NoPath):
            self._anneal(effort)
