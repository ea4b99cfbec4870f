"""One file for each code: its check, its messages, its fixes and its explanation."""
