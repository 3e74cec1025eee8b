"""All that serves this one paper and its workflow. Not public API."""
