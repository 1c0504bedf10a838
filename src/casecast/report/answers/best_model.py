"""Which model did best?"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from casecast.evaluation.baselines import ahead, horizons_of
from casecast.evaluation.ranking import BASELINE, LEVEL, Standing, lead_note, rank_models
from casecast.models.registry import SEASONAL, entry
from casecast.report.items import Answer, Table
from casecast.report.run import Row, RunResults, grouped
from casecast.report.summaries import signals_sentence
from casecast.wording import NOTHING, fixed, listed, named, percent, plural

_MAX_REASONS = 3


def answer(run: RunResults) -> Answer:
    standings, baselines = rank_models(run.scores), horizons_of(run.baselines)
    skills = {baseline: own for baseline in baselines if (own := _backtest_skills(run.against(baseline)))}
    verdicts = [_on_test_days(run, standings), *(_in_backtests(run, *pair) for pair in skills.items())]
    text = [
        f"Naive repeats the last {run.period}." if standings or skills else "",
        "Seasonal is the median of the same time of year in earlier years." * (SEASONAL in skills),
        f"Each {run.noun} gives one test, and {plural(run.noun)} rise and fall together, so the models' "
        "order is partly chance." * (len(standings) > 1),
        "The backtests start from several dates, and are the better guide."
        * (any(len(own) > 1 for own in skills.values()) and bool(standings)),
        lead_note(run.headline_models) * (len(standings) > 1 or bool(skills)),
        signals_sentence([outlook.signal_weights for outlook in run.outlooks], run.noun),
        _unfitted(run),
    ]
    return Answer(
        key="best",
        question="Which model did best?",
        verdict=" ".join(filter(None, verdicts)),
        text=" ".join(filter(None, text)),
        items=[_table(run, standings, skills)] if standings or skills else [],
    )


def _backtest_skills(backtest: Sequence[Row]) -> dict[str, float]:
    """Each model's mean skill over the horizons, best first."""
    skills = {
        model: sum(float(row["log_skill"]) for row in rows) / len(rows)
        for model, rows in grouped([row for row in backtest if row["log_skill"]], "model").items()
    }
    return dict(sorted(skills.items(), key=lambda item: -item[1]))


def _on_test_days(run: RunResults, standings: Sequence[Standing]) -> str:
    tests = f"test {run.step}s"
    if not any(row["daily_test"] for row in run.scores):
        return f"There are no {tests} after the training."
    if len(standings) < 2:
        return f"Ranking on the {tests} needs naive and one other model, with errors above zero."
    # A model that could be fitted in only a few places may have had the easy ones.
    most = max(standing.places for standing in standings)
    best = next(standing for standing in standings if 2 * standing.places > most)
    saved = percent(1 - best.mean_ratio)
    if best.model == BASELINE or best.mean_ratio >= 1:
        return f"On the {tests} no model beat naive."
    return f"On the {tests} {entry(best.model).label} did best, with {saved} less error than naive."


def _in_backtests(run: RunResults, baseline: str, skills: dict[str, float]) -> str:
    """At the horizons of one baseline."""
    if len(skills) < 2:
        return ""
    (best, second), horizons = list(skills)[:2], horizons_of(run.baselines)
    when = f" {ahead(horizons[baseline], run.period)}" * (len(horizons) > 1)
    verdict = f"In the backtests{when} no model beat {baseline}."
    if best != baseline:
        verdict = f"Of the {len(skills)} models backtested{when}, {entry(best).label} did best, "
        verdict += f"with a log skill of {percent(skills[best])} over {baseline}."
    leads = defaultdict(list)
    for rival in (model for model in dict.fromkeys([second, baseline]) if model != best):
        leads[_lead(run, best, rival, baseline)].append(_name(rival))
    whose = f"{entry(best).label}'s" if best == baseline else "Its"
    return " ".join(
        [verdict, *(f"{whose} lead over {listed(names)} {lead}." for lead, names in leads.items())]
    )


def _lead(run: RunResults, best: str, rival: str, baseline: str) -> str:
    """The summary tests each model against the baseline, and against the best at its horizon."""
    chances, horizons = {}, grouped(run.against(baseline), "horizon")
    for horizon, rows in horizons.items():
        of = {row["model"]: row for row in rows if row["log_skill"]}
        if best in of and rival in of:
            top = max(of, key=lambda model: float(of[model]["log_skill"]))
            p = of[best].get("log_dm_p") if rival == baseline else of[rival].get("log_dm_p_best")
            leads = float(of[best]["log_skill"]) > 0 if rival == baseline else top == best
            if p or of[best].get("log_dm_p"):
                chances[horizon] = not (leads and p and float(p) < LEVEL)
    if not chances:
        return "could be chance: there are too few forecasts to test it"
    if all(chances.values()):
        return "could be chance"
    clear = [int(horizon) for horizon, is_chance in chances.items() if not is_chance]
    if len(clear) == len(horizons):
        return "is unlikely to be chance"
    return f"could be chance, except {ahead(clear, run.period)}"


def _name(model: str) -> str:
    return model if model in (BASELINE, SEASONAL) else entry(model).label


def _unfitted(run: RunResults) -> str:
    """Models that stopped in the same places for the same reason share a sentence."""
    places, models = defaultdict(list), defaultdict(list)
    for row in sorted(run.scores, key=lambda row: row["status"] != "failed"):
        if row["status"] != "ok":
            places[row["model"], row["status"], row["reason"]].append(row["place"])
    for (model, status, reason), names in places.items():
        where = "" if len(names) == len(run.outlooks) else f" in {named(names, run.noun)}"
        models[f"{status.capitalize()}{where} ({reason.rstrip('.')})"].append(entry(model).label)
    sentences = [f"{cause}: {listed(labels)}." for cause, labels in models.items()]
    rest = ["The appendix has the other models that were not fitted."] * (len(sentences) > _MAX_REASONS)
    return " ".join([*sentences[:_MAX_REASONS], *rest])


def _table(run: RunResults, standings: Sequence[Standing], skills: dict[str, dict[str, float]]) -> Table:
    tested = {standing.model: standing for standing in standings}
    header = ["Model"] + ["Test error ÷ naive's", "Beat naive in"] * bool(tested)
    header += [f"Backtest log skill over {baseline}" for baseline in skills]
    rows = []
    for model in dict.fromkeys(chain(tested, *skills.values())):
        row, own = [entry(model).label], tested.get(model)
        if tested:
            row.append(fixed(own.mean_ratio, 2) if own else NOTHING)
            row.append(f"{own.wins:,} of {own.places:,}" if own and model != BASELINE else NOTHING)
        row += [percent(of[model]) if model in of else NOTHING for of in skills.values()]
        rows.append(row)
    note = f"The ratio is of mean absolute errors, as a geometric mean over the {plural(run.noun)}."
    return Table("", "", header, rows, notes=[note] * (bool(tested) and len(run.outlooks) > 1))
