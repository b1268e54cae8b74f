"""Histories of failure, repair and planned work, and the criticality indices that they give."""
