"""Tools for checking the project itself."""
