"""Typeset what covers every place: the two leagues, and the numbers for prose."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.exhibits import Exhibit, write_index
    from casecast.files import read_csv
    from casecast.tables.leagues import model_league, place_league
    from casecast.tables.numbers import write_numbers

    scores = read_csv(job.input.scores, dates=("train_start", "train_end"))
    league = read_csv(job.input.league, dates=("origin",))
    exhibits = []
    for path, title, contents in (
        (job.output.places, "Places by weekly growth", place_league(league)),
        (job.output.models, "Models by test error", model_league(scores)),
    ):
        contents.write(path, "; ".join(map(str, league["source"].unique())))
        exhibits.append(Exhibit(str(path), "scores", title, contents.caption))
    write_index(job.output.exhibits, exhibits)
    write_numbers(job.output.numbers, scores)


run_job(main, globals())
