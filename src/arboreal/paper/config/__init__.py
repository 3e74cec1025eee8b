"""The config, and the study that it describes."""
