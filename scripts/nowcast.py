"""Gather each place's nowcast, growth and R."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    import pandas as pd

    from casecast.files import read_json, write_csv
    from casecast.results import filenames
    from casecast.results.nowcasts import COLUMNS, Trend, write_trends
    from casecast.results.place import nowcast_table

    tables, trends = [], []
    for slug, name in filenames.places().items():
        if nowcast := read_json(filenames.POINTS.format(place=slug)).get("nowcast"):
            tables.append(nowcast_table(nowcast).assign(place=name)[["place", *nowcast["rows"]]])
            trends.append(Trend(name, **nowcast["trend"]))
    table = pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS)
    write_csv(job.output.nowcasts, filenames.groups().split(table))
    write_trends(job.output.trends, trends)


run_job(main, globals())
