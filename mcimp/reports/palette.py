"""Colours that people with any common kind of colour blindness can tell apart (Okabe and Ito)."""

SERIES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#7F7F7F", "#F0E442", "#000000", "#8C6D31")
CLASSES = {"A": ("#B34700", "#FFFFFF"), "B": ("#FAD98A", "#1F2933"), "C": ("#DCEAF5", "#1F2933")}  # fill, text
INK, MUTED, RULE, HEADING, FILLED, INPUT = "#1F2933", "#5F6B76", "#D5DBE1", "#1F3A5F", "#EADCF4", "#FFF9DB"


def series(i: int) -> str:
    return SERIES[i % len(SERIES)]
