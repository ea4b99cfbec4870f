"""What an author runs on a whole grammar: test, sample, tune, listings and the report."""
