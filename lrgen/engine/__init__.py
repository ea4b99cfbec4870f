"""Resolution with delays: rules, their compiled clauses, and the built-ins."""
