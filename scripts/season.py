"""Read each place's season from its headline model's paths, and judge its latest counts."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from dataclasses import replace

    from casecast.data.steps import Step
    from casecast.files import read_json, write_csv
    from casecast.forecasting.options import Seasons
    from casecast.forecasting.quantiles import scored_step
    from casecast.models.registry import headline_order
    from casecast.results import filenames
    from casecast.results.seasons import SeasonResults, write_seasons
    from casecast.results.store import read_span
    from casecast.results.vintages import StoredData
    from casecast.seasons.alarms import alarms_of
    from casecast.seasons.outlook import season_of
    from casecast.seasons.printed import alarm_rows, period_rows, season_rows
    from casecast.seasons.records import Alarms, Season

    params, stored, seasons, alarms = job.params, StoredData(), [], []
    for slug, place in filenames.places().items():
        about, said = stored.series(slug), read_json(filenames.POINTS.format(place=slug)).get("outlook", {})
        model, step = (
            said.get("model") or headline_order(params.models)[0],
            scored_step(Step.parse(about["step"]), params.week),
        )
        if fitted := stored.fitted(slug, model, params.seed, params.paths):
            origin, method, name, fit = fitted
            season = season_of(origin, method, name, step, Seasons(**params.asked), {name: fit})[0]
            judged = alarms_of(origin.series(name, method), step, params.alpha)
        else:
            problem = read_span(slug, model).problem
            season = Season(place, str(step), about["kind"], notes=[problem])
            judged = Alarms(place, str(step), reason=problem)
        seasons.append(replace(season, place=place))
        alarms.append(replace(judged, place=place))
    write_seasons(
        job.output.results,
        SeasonResults(seasons, alarms, about["source"], about["label"], about["noun"], params.alpha),
    )
    groups = filenames.groups()
    write_csv(job.output.seasons, groups.split(season_rows(seasons)))
    write_csv(job.output.periods, groups.split(period_rows(seasons)))
    write_csv(job.output.alarms, groups.split(alarm_rows(alarms)))


run_job(main, globals())
