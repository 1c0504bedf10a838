"""Write the forecasts as hubverse model output, a place at a time."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import atomic, csv_text, read_json
    from casecast.forecasting.quantiles import model_output
    from casecast.results import filenames
    from casecast.results.place import read_table

    groups = filenames.groups()
    with atomic(job.output[0]) as scratch, scratch.open("w", encoding="utf-8", newline="") as joined:
        for place in filenames.places():
            measure = read_json(filenames.SERIES.format(place=place))["measure"]
            text = csv_text(
                groups.split(model_output(read_table(filenames.QUANTILES.format(place=place)), measure))
            )
            joined.write(text.partition("\n")[2] if joined.tell() else text)


run_job(main, globals())
