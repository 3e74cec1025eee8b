"""What ./reproduce does before there is an environment.

This runs on whatever Python a machine has, so it keeps to the standard library of Python 3.6.
"""
