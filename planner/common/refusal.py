"""The error that users are meant to read."""


class Refusal(Exception):
    """An action that was not carried out. Its text says why, in the user's language."""
