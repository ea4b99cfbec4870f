"""The exceptions that reach users. Each message stands on its own, without a traceback."""


class LrgenError(Exception):
    """The base of every error that lrgen raises on purpose."""


class FileError(LrgenError):
    """A grammar, example file or table file cannot be used at all."""


class ReadError(LrgenError):
    """A logical form or a goal is not a well-formed term."""


class NoSentence(LrgenError):
    """The grammar has no sentence for a logical form."""


class NoParse(LrgenError):
    """The grammar has no logical form for a sentence."""


class GrammarError(LrgenError):
    """The grammar has errors. The message lists them."""


class GoalError(LrgenError):
    """A goal in the grammar cannot be run, so the answer is unknown."""


class LimitError(LrgenError):
    """The work would pass one of the documented limits."""


class SearchStopped(LimitError):
    """The search for a computed meaning's parts stopped early, so there may be more sentences."""


class Cancelled(Exception):
    """The caller no longer wants the result."""
