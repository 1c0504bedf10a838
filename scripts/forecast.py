"""Forecast one place with each of its fits."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.results.vintages import StoredData
    from casecast.workflow.stages.forecast import forecast_places

    params = job.params
    thresholds = {job.wildcards.place: params.threshold}
    simulation = (params.horizon, params.paths, params.seed)
    forecast_places(thresholds, params.models, *simulation, StoredData(), params.generation_time)


run_job(main, globals())
