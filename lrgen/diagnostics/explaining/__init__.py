"""Explains how a logical form is said (`explanation`), or why it is not (`diagnosis`)."""
