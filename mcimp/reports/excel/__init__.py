"""The template and the result workbook."""
