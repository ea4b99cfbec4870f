"""The lrgen language server.

`workspace` knows the open documents and the grammar of each. `scheduler` analyses one grammar at
a time, off the event loop. `server` hands each request a `View` of one version of a document, and
the modules in `features` turn views into answers.
"""

from lrgen_server.entry import main

__all__ = ["main"]
