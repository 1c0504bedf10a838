"""Say where each place is heading, and draw the forecasts side by side."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.figures.overview import draw_overview
    from casecast.results import filenames
    from casecast.results.exhibits import write_index
    from casecast.results.outlook import OUTLOOK_FIGURE, shown_first, write_outlooks
    from casecast.results.place import load_outlook

    outlooks = [load_outlook(slug, job.params.models) for slug in filenames.places()]
    write_outlooks(job.output.outlook, outlooks)
    write_index(
        job.output.exhibits, [draw_overview(OUTLOOK_FIGURE, shown_first(outlooks), job.params.figures)]
    )


run_job(main, globals())
