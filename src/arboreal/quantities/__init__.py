"""The one formula for each quantity, in terms of an engine's eliminations.

Nothing here knows which engine it has, or rounds a number. docs/contributing.md is the map.
"""
