"""The two exceptions of our own. They match the programs' exit codes 1 and 2."""


class Refused(Exception):
    """Nothing is proved: a certificate is invalid, or a claim does not follow."""


class BadInput(ValueError):
    """An argument is wrong, or a file cannot be read or written, or is past a limit."""
