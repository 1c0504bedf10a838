"""Gather every place's chances of reaching its threshold."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    import pandas as pd

    from casecast.files import read_json, write_csv
    from casecast.results import filenames

    rows = [
        {"place": name, "model": model, **row}
        for slug, name in filenames.places().items()
        for model in job.params.models
        for row in read_json(filenames.POINTS.format(place=slug))["chances"].get(model, ())
    ]
    columns = ["place", "model", "origin", "target", "date", "threshold", "chance"]
    write_csv(job.output[0], filenames.groups().split(pd.DataFrame(rows, columns=columns)))


run_job(main, globals())
