"""From clauses to a grammar: rules with flat bodies, a start goal and settings."""
