"""The priority list."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from mcimp.analysis.measures import MEASURES
from mcimp.decision.ranking import Ranked, classes
from mcimp.findings import Findings, Priority
from mcimp.problems import Log, Unavailable, listing, shown
from mcimp.study import blanks
from mcimp.study.model import Scheme
from mcimp.workflow import measuring
from mcimp.workflow.criteria import COEFFICIENTS, Values
from mcimp.workflow.reasons import reasons
from mcimp.workflow.schemes import describe, run_scheme

PARETO = 15


def rank(values: Values, scheme: Scheme) -> Findings:
    if values.study.judgements and not values.study.schemes and scheme.name == "default":
        values.log.warn("The default scheme weighs all criteria equally. To use the judgements, choose --scheme ahp.")
    try:
        ranked = run_scheme(values, scheme, values.log)
    except Unavailable as reason:
        raise Unavailable(f"The scheme {shown(scheme.name)} cannot be applied. {reason}") from None
    return prioritise("ranking", values, ranked)


def prioritise(kind: str, values: Values, ranked: Ranked) -> Findings:
    study, ids = values.study, ranked.criteria.ids
    behind = ["cut_set_order", "cut_set_count"] * ("qualitative" in values.measures)  # and so found already
    measuring.compute_available(values, [name for name, measure in MEASURES.items() if measure.quick] + behind, Log())
    for name in COEFFICIENTS:
        with suppress(Unavailable):
            values.criterion(name)
    shares = study.settings["class_a_share"], study.settings["class_b_share"]
    limit = study.settings["safety_for_class_a"]
    dangerous = blanks.column(study.components, "safety") >= limit - 1e-9
    if (raised := dangerous & (classes(ranked.ranks, *shares, False) != "A")).any():
        values.log.note(f"In class A for a Safety of {limit:g} or more, whatever their rank: {listing(ids[raised])}.")
    found = measuring.findings(kind, values)
    order = np.argsort(ranked.ranks, kind="stable")

    def by_criterion(matrix: object) -> pd.DataFrame:
        return pd.DataFrame(matrix, ids, list(ranked.criteria.names)).iloc[order]

    why = np.array(reasons(ranked, found), dtype=object)
    why[raised] += "; class A for safety"
    listed = {"rank": ranked.ranks, "class": classes(ranked.ranks, *shares, dangerous), "score": ranked.scores}
    table = pd.DataFrame(listed | {"reason": why}, index=ids).iloc[order]
    criteria = values.table([*ranked.criteria.names, *(n for n in COEFFICIENTS if n in values.criteria)]).iloc[order]
    papers = criteria.filter(["reliability", *COEFFICIENTS])
    additive = ranked.scorer.method.additive
    priority = Priority(
        scheme=describe(ranked),
        table=table,
        criteria=criteria,
        coefficients=(papers / papers.max()).fillna(0.0),
        normalised=by_criterion(ranked.coefficients),
        parts=by_criterion(ranked.parts),
        weights=_weights(ranked),
        additive=by_criterion(ranked.coefficients if additive else ranked.criteria.normalised(_summable(ranked))),
        exact_parts=additive,
        subsystems=_subsystems(table, found),
        pareto=_pareto(values),
    )
    return replace(found, priority=priority)


def _summable(ranked: Ranked) -> str:
    return "minmax" if ranked.criteria.values.min() < 0 else "max"


def _weights(ranked: Ranked) -> pd.DataFrame:
    columns = {"weight": ranked.weights, "ranks_first": np.where(ranked.criteria.lower, "lower", "higher")}
    return pd.DataFrame(columns, pd.Index(ranked.criteria.names, name="criterion"))


def _subsystems(table: pd.DataFrame, found: Findings) -> pd.DataFrame | None:
    if "subsystem" not in found.components:
        return None
    summed = found.measures.filter(["criticality", "failure_share", "annual_cost"])
    rows = table[["score"]].assign(components=1, in_class_a=table["class"] == "A").join(summed)
    subsystem = found.components["subsystem"].fillna("(none)").reindex(table.index)
    totals = rows.groupby(subsystem).sum().assign(best_rank=table["rank"].groupby(subsystem).min())
    totals = totals[["components", "in_class_a", "best_rank", "score", *summed]].rename(
        columns={"score": "total_score"}
    )
    return totals.sort_values("total_score", ascending=False)


def _pareto(values: Values) -> pd.DataFrame | None:
    """Downtime is shared out in proportion to criticality, whose own values need not add up to 1."""
    if "criticality" not in values.measures:
        return None
    shares = pd.Series(values.criterion("criticality"), values.study.components.index).clip(lower=0)
    if not shares.any():
        return None
    shares = (shares / shares.sum()).sort_values(ascending=False, kind="stable").head(PARETO)
    return pd.DataFrame({"share": shares, "running_total": shares.cumsum()})
