"""The paper's figures, and the atlas's."""
