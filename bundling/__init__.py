"""Builds the offline bundle: all that a machine without a network needs, apart from Python."""


class BundleError(Exception):
    """A cause and its remedy."""
