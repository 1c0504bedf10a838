"""Typeset the seasons and the alarms."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.results.seasons import read_seasons
    from casecast.tables.seasons import write_alarm_table, write_season_table

    results = read_seasons(job.input[0])
    write_season_table(job.output.season, results)
    write_alarm_table(job.output.alarms, results)


run_job(main, globals())
