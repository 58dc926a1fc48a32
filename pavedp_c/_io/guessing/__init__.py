"""Guesses from headers and values what an inventory holds, for `pavedp init`."""
