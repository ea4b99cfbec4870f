"""Grammar inversion (section 4 of the paper): the grammar as seen from the logical form."""
