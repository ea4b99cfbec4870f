"""What every stage needs: errors, limits, files, places in a text, and cancellation."""
