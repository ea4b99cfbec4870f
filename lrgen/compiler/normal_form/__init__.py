"""The normal form (section 4 of the paper): argument flow, rule kinds and lexical classes."""
