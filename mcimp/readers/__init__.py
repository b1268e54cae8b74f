"""Workbooks, text files, DataFrames, Open-PSA models and work orders into a study."""
