"""Each section's choice of schedule, as a unit of flow through its graph."""

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..options import Use, owners, ranges
from .graph import Arcs
from .matrix import Matrix


def add_flows(
    matrix: Matrix, graph: list[Arcs], is_spend: BoolArray, sections: int, treatments: int
) -> IntArray:
    """Add the flows, and a 0-1 column for each job. The matrix has the limits' rows so far.

    Returns those columns as sections x years x treatments, with -1 where there is no such job.
    """
    paths, tail_row, head_row = _paths(matrix, graph, sections)
    columns = matrix.add_columns(np.zeros(len(paths)), is_whole=False)
    matrix.add(tail_row, columns, 1.0)
    matrix.add(head_row, columns, -1.0)
    jobs = np.full((sections, len(graph), treatments), -1)
    for year, arcs in enumerate(graph):
        covers = paths[:, year] >= 0
        arc, column = paths[covers, year], columns[covers]
        matrix.cost[column] += arcs.cost[arc]
        is_work = arcs.action > 0
        kinds = (arcs.section * treatments + arcs.action - 1)[is_work]
        kinds, kind = np.unique(kinds, return_inverse=True)
        own = matrix.add_columns(np.zeros(len(kinds)), is_whole=True)
        jobs[kinds // treatments, year, kinds % treatments] = own
        # A job's column is the sum of the flows that do it.
        sums = matrix.add_rows(len(kinds), 0.0, 0.0)
        matrix.add(sums, own, -1.0)
        job, job_row = np.full((2, len(is_work)), -1)  # by arc
        job[is_work], job_row[is_work] = own[kind], sums[kind]
        matrix.add(job_row[arc], column, 1.0)
        rest = _put_prices_on_jobs(matrix, arcs.use, job, is_spend).take(arc)
        matrix.add(rest.rows, column[owners(rest.start)], rest.amounts)
    return jobs


def _put_prices_on_jobs(matrix: Matrix, use: Use, job: IntArray, is_spend: BoolArray) -> Use:
    """Return the arcs' use without the prices that all of a job's arcs share.

    Those go on the job's own column, so that HiGHS sees each budget as a plain knapsack.
    """
    owner, price = owners(use.start), np.zeros(len(job))
    np.maximum.at(price, owner, np.abs(use.amounts) * is_spend[use.rows])
    _, first, kind = np.unique(job, return_index=True, return_inverse=True)
    is_shared = (job >= 0) & (np.bincount(kind, price != price[first][kind]) == 0)[kind]
    on_job = is_spend[use.rows] & is_shared[owner]
    once = on_job & (owner == first[kind[owner]])
    matrix.add(use.rows[once], job[owner[once]], use.amounts[once])
    return use._replace(amounts=np.where(on_job, 0.0, use.amounts))


def _paths(matrix: Matrix, graph: list[Arcs], sections: int) -> tuple[IntArray, IntArray, IntArray]:
    """Join arcs into paths, and add a row for each node at which paths start.

    A node is passed through if that adds at most two columns. Returns each path's arc in each year,
    and the rows at its two ends; -1 is none.
    """
    years = len(graph)
    done: list[tuple[IntArray, IntArray, IntArray]] = []
    paths, node = np.full((sections, years), -1), np.arange(sections)
    tail_row = matrix.add_rows(sections, 1.0, 1.0)
    for year, arcs in enumerate(graph):
        nodes = int(node.max(initial=0)) + 1
        arriving, leaving = (np.bincount(ends, minlength=nodes) for ends in (node, arcs.tail))
        kept = np.flatnonzero(arriving * leaving > arriving + leaving + 2)
        row = np.full(nodes, -1)
        row[kept] = matrix.add_rows(len(kept), 0.0, 0.0)
        ends = row[node] >= 0
        done.append((paths[ends], tail_row[ends], row[node[ends]]))
        paths = np.vstack([paths[~ends], np.full((len(kept), years), -1)])
        tail_row, node = np.append(tail_row[~ends], row[kept]), np.append(node[~ends], kept)
        arc, start = ranges(np.searchsorted(arcs.tail, node), np.searchsorted(arcs.tail, node + 1))
        paths, tail_row, node = paths[owners(start)], tail_row[owners(start)], arcs.head[arc]
        paths[:, year] = arc
    done.append((paths, tail_row, np.full(len(paths), -1)))
    paths, tail_row, head_row = map(np.concatenate, zip(*done, strict=True))
    return paths, tail_row, head_row
