"""Fault trees in the Open-PSA Model Exchange Format."""

from mcimp.readers.openpsa.tables import read_openpsa

__all__ = ["read_openpsa"]
