"""How the reader's passes report text that is not a term."""


class Fault(Exception):
    """A syntax error at the token numbered `token`, in the clause that is being read."""

    def __init__(self, message: str, token: int) -> None:
        super().__init__(message)
        self.message = message
        self.token = token


class BadToken(Exception):
    """A token that is wrong wherever it stands."""

    def __init__(self, message: str, text: str) -> None:
        super().__init__(message)
        self.message = message
        self.text = text


def shown(token: str) -> str:
    """A token as a message quotes it."""
    line = token.splitlines()[0]
    return f"`{token}`" if line == token and len(token) <= 40 else f"`{line[:37]}...`"
