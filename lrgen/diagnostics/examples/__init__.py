"""Compares what a grammar says with what its examples expect."""
