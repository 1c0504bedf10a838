"""Read the cases, and write each place's series, windows and test days."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.data.cleaning.clean import Policy
    from casecast.data.reading.files import ReadOptions, read_cases
    from casecast.data.signals import reading_signal
    from casecast.settings import parse_settings
    from casecast.workflow.stages.prepare import Preparation, prepare

    params = job.params
    options = parse_settings(ReadOptions, params.reading, "cases")
    policy = parse_settings(Policy, params.cleaning, "cleaning")
    table = read_cases(job.input[0], options)
    signals = []
    for path, entry in zip(job.input.signals, params.signals, strict=True):
        with reading_signal(path):
            reading = {key: value for key, value in entry.items() if key != "file"}
            signals.append(read_cases(path, parse_settings(ReadOptions, reading, "signals").for_signal()))
    preparation = Preparation(
        source=table.credit if params.source["origin"] == "file" else params.source["credit"],
        policy=policy,
        window=params.window,
        horizon=params.horizon,
        phased=params.phased,
        pooled=params.pooled,
        batch_size=params.batch_size,
        step=params.step,
        week=options.week,
        include_total=params.include_total,
        delay=params.delay,
        exclude=params.exclude,
        seasonal=params.seasonal,
    )
    prepare(table, list(params.places.values()), preparation, signals)


run_job(main, globals(), preload=["casecast.settings.validation"])
