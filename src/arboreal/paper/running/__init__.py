"""Starting the workflow, and the care of its output folder."""
