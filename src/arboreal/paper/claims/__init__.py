"""The statements of the paper, each checked by computation."""
