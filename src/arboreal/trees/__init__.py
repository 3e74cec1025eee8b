"""Rooted spanning trees: counting, listing, ranking and sampling them."""
