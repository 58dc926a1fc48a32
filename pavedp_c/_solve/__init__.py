"""Drives the kernels: from a network and a scenario to a plan."""
