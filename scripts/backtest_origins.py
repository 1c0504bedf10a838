"""Backtest every place, making only the forecasts that no earlier run has made."""

from casecast.workflow.job import Job, log, run_job


def main(job: Job) -> None:
    from collections import defaultdict
    from dataclasses import replace
    from functools import cache, partial

    import numpy as np

    from casecast.evaluation.baselines import baseline_at
    from casecast.evaluation.intervals import as_truth, observed_totals, score_each, total_names
    from casecast.evaluation.rolling_origin import backtest
    from casecast.files import write_csv
    from casecast.forecasting.origins import forecast_dates
    from casecast.forecasting.quantiles import scored_step
    from casecast.forecasting.windows import Span
    from casecast.models.registry import BASELINE
    from casecast.results import filenames
    from casecast.results.store import read_record, read_span
    from casecast.results.vintages import StoredData
    from casecast.workflow.reruns import ledger
    from casecast.workflow.reruns.origin_cache import OriginCache

    params, stored, slugs = job.params, StoredData(), list(read_record(filenames.PLACES)["places"])
    (table, method), week = stored.panel, params.week
    method = replace(method, span=Span(days=params.days), seed=params.seed, paths=params.paths)
    sample = np.linspace(
        0, len(slugs) - 1, len(slugs) if params.sample == "all" else min(params.sample, len(slugs))
    )
    dates = cache(partial(forecast_dates, table, every=params.every))
    rounds, places, locations = defaultdict[object, dict](dict), [], {}
    for slug in (slugs[row] for row in sample.round().astype(int)):
        about, dated = stored.series(slug), read_span(slug)
        places.append(place := table.find(about["name_in_file"]))
        locations[place.name] = about["place"]
        recipes = params.own_recipes.get(about["entry"], params.recipes)
        models = dict.fromkeys(
            [BASELINE, *params.models, baseline_at(params.weeks, scored_step(place.step).unit)]
        )
        methods = [replace(method, model=model, settings=recipes[model]["settings"]) for model in models]
        for day in dates(scored_step(place.step, week), end=dated.forecast_date)[-params.origins :]:
            rounds[day][place.name] = methods

    weights = ledger.digests(job.input.weights)
    past = OriginCache(
        {
            name: [params.code[name], one.get("files"), one.get("libraries"), weights]
            for name, one in params.recipes.items()
        }
    )
    forecasts = backtest(table, sorted(rounds.items()), params.weeks, week, run=past.run)
    past.close()
    computed = " ".join(f"{day:%F}" for day in sorted(past.made))
    log.info("computed %d origins: %s", len(past.made), computed)

    truth = as_truth(table, method)
    scores = score_each(forecasts, observed_totals((truth[place.name] for place in places), week))
    units = scores["location"].map({place.name: scored_step(place.step).unit for place in places})
    # A model that only serves as a baseline must not narrow the comparison at the other horizons.
    serves = scores["model"] == list(map(baseline_at, scores["horizon"], units))
    scores = scores[serves | scores["model"].isin([BASELINE, *params.models])]
    if baseline_at(params.weeks, "week") != BASELINE and (last := scores["horizon"].max()) < params.weeks:
        log.warning(
            "the backtest has outcomes only up to horizon %d: raise `backtest.origins` or `every`", last
        )
    totals = 1 * scores["location"].isin(total_names(table))
    # An export takes the rows of some places, so a model's notes stand on its first rows in each place.
    notes = {
        (model, at): one for model, own in forecasts.attrs["notes"].items() for at, one in enumerate(own)
    }
    positions = zip(scores["model"], scores.groupby(["model", "location"]).cumcount(), strict=True)
    scores = scores.assign(
        source=about["source"], step=units, total=totals, note=list(map(notes.get, positions))
    )
    for path, rows in zip(job.output, (forecasts, scores), strict=True):
        write_csv(path, table.groups.split(rows.assign(location=rows["location"].map(locations))))


run_job(main, globals())
