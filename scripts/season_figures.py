"""Draw the seasons and the alarms."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.figures.seasons import draw_alarms, draw_seasons
    from casecast.results.exhibits import write_index
    from casecast.results.seasons import read_seasons

    results, settings = read_seasons(job.input[0]), job.params.figures
    season = draw_seasons(job.output.season, results, settings)
    write_index(job.output.exhibits, [season, draw_alarms(job.output.alarms, results, settings)])


run_job(main, globals())
