"""A labelled table of criteria into weights, scores, ranks, comparisons and their stability."""
