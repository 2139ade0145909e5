"""The frozen, checked description of a structure and of what is asked about it."""

from beamcli.model.model import Model

__all__ = ["Model"]
