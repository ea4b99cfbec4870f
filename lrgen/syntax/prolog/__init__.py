"""The Prolog notation: DCG rules, clauses and directives, read as SWI-Prolog reads them."""
