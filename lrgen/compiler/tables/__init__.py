"""LR compilation for generation (sections 5, 7 and 8 of the paper): states and tables."""
