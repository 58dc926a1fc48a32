"""Reads a network from a file or from a table in memory."""

import logging

from .._model.network import Network
from .._model.scenario import Scenario
from .._model.warn import warn
from .network.assembly import Sections
from .network.field_reader import open_network

_log = logging.getLogger("pavedp_c")


def read_network(source: object, scenario: Scenario) -> Network:
    """Return the sections in `source`, checked and in the model's units.

    Parameters
    ----------
    source : path, table or Network
        The path of a CSV, workbook or GIS file; a pandas, polars or Arrow table; a dict of
        columns; or a `Network`, which is returned as it is.
    scenario : Scenario
        Its `[input]`, `[columns]` and `on_bad_row` say how to read the source.

    Returns
    -------
    Network
        Defaults used, rows skipped and suspect values are issued as `InputWarning` and kept in
        `Network.warnings`.

    Raises
    ------
    InputError
        If the source cannot be read. One error reports all bad rows.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> len(pv.read_network("examples/kong-fukuda/network.csv", scenario))
    5
    """
    if isinstance(source, Network):
        return source
    if not isinstance(scenario, Scenario):
        raise TypeError("read_network needs a Scenario, such as read_scenario(path) returns.")
    sections = Sections(open_network(source, scenario), scenario)
    network = sections.network()
    skipped = len(sections.table) - len(network)
    _log.info("Read %d sections from %s, skipped %d", len(network), network._source.name, skipped)
    for note in network.warnings:
        warn(note)
    return network
