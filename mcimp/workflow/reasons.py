"""A short plain reason for each component's place."""

import numpy as np

from mcimp.decision.ranking import Ranked
from mcimp.findings import Findings
from mcimp.study.quantities import Quantity, figure, label, per_cent

SECOND = 0.1  # of the greatest part: a lesser one is no reason
_TINY_SHARE = 1e-4


def reasons(ranked: Ranked, findings: Findings) -> list[str]:
    """The one or two criteria with most part in the score, of those on which components differ."""
    criteria = ranked.criteria
    parts = ranked.coefficients * ranked.weights * criteria.varying
    leading = np.argsort(-parts, axis=1, kind="stable")[:, :2]
    sizes = np.take_along_axis(parts, leading, axis=1)
    named = (sizes > 0) & (sizes >= SECOND * sizes[:, :1])
    phrases = np.full(leading.shape, "", dtype=object)
    for j, name in enumerate(criteria.names):
        rows, places = np.nonzero(named & (leading == j))
        quantity, values, oriented = findings.glossary[name], criteria.values[:, j], criteria.oriented[:, j]
        leads = oriented == oriented.max()
        leads &= leads.sum() <= max(2, len(leads) // 10)
        measure = quantity.formula if name == "reliability" else name
        shown = findings.measures[measure].to_numpy() if measure in findings.measures else values  # not rescaled
        doubtful, greatest = findings.doubtful(name).to_numpy(), values.max()
        phrases[rows, places] = [
            _phrase(quantity, shown[i], values[i] / (greatest or 1), leads[i]) + " (filled in)" * int(doubtful[i])
            for i in rows.tolist()
        ]
    nothing = "lowest on every criterion" if criteria.varying.any() else "no criterion tells the components apart"
    return ["; ".join(filter(None, row)) or nothing for row in phrases.tolist()]


def _phrase(quantity: Quantity, value: float, of_greatest: float, leads: bool) -> str:
    name = label(quantity.name).lower() if quantity.name.islower() else quantity.name
    if quantity.share and quantity.phrase and value >= _TINY_SHARE * of_greatest * 10:
        return quantity.phrase.format(per_cent(value) if value >= _TINY_SHARE else f"under {per_cent(_TINY_SHARE)}")
    if quantity.name in ("reliability", "criticality") and quantity.share:  # even the greatest share is tiny
        return (
            "greatest effect on system downtime"
            if leads
            else f"{per_cent(of_greatest)} of the greatest effect on downtime"
        )
    if leads:
        return f"lowest {name}" if quantity.direction == "lower" else quantity.superlative or f"highest {name}"
    return (quantity.phrase or "{1} {0}").format(per_cent(value) if quantity.share else figure(value), name)
