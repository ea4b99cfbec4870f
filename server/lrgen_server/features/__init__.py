"""A module a feature. Each has a `register` that adds it to a server."""

from lrgen_server.features import (
    actions,
    completion,
    folding,
    generating,
    hover,
    inlay_hints,
    lenses,
    lifecycle,
    navigation,
    rename,
    saving,
    showing,
    symbols,
    tokens,
)
from lrgen_server.server import Server

_FEATURES = (
    lifecycle,
    hover,
    actions,
    generating,
    saving,
    showing,
    navigation,
    rename,
    completion,
    symbols,
    folding,
    tokens,
    lenses,
    inlay_hints,
)


def create_server() -> Server:
    server = Server()
    for feature in _FEATURES:
        feature.register(server)
    return server
