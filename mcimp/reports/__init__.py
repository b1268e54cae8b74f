"""Workbooks, pages, pictures, terminal text and JSON. They show findings and compute none."""
