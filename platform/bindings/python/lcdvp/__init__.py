"""A simulated display for the unit tests of a driver."""

from ._display import Display, Error

__all__ = ["Display", "Error"]
