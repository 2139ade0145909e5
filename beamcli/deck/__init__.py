"""From the bytes of a deck to a checked `Model`."""

from beamcli.deck.reader import parse, read

__all__ = ["parse", "read"]
