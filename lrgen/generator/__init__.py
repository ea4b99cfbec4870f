"""The generator (section 6 of the paper): one walk over the logical form, driven by tables."""
