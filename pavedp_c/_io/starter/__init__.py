"""Drafts a scenario for an inventory, as a short list of decisions about what its columns mean.

`decisions` weighs candidates, `findings` takes the decisions in order, and `template` writes them.
"""
