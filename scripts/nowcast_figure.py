"""Draw the nowcasts, each with its forecast."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.figures.overview import draw_nowcasts
    from casecast.results.exhibits import write_index
    from casecast.results.outlook import read_outlooks
    from casecast.results.place import read_table

    table, outlooks = read_table(job.input.nowcasts, "date"), read_outlooks(job.input.outlook)
    write_index(job.output.exhibits, [draw_nowcasts(job.output.figure, table, outlooks, job.params.figures)])


run_job(main, globals())
