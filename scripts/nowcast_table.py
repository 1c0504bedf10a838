"""Typeset each place's trend."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import read_json
    from casecast.results import filenames
    from casecast.results.exhibits import write_index
    from casecast.results.nowcasts import read_trends
    from casecast.tables.nowcasts import write_trend_table

    about = read_json(filenames.SERIES.format(place=next(iter(filenames.places()))))
    table = write_trend_table(job.output.table, read_trends(job.input.trends), about["source"], about["noun"])
    write_index(job.output.exhibits, [table])


run_job(main, globals())
