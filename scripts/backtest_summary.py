"""Summarise every place's backtest as a table and a calibration figure."""

from casecast.workflow.job import Job, log, run_job


def main(job: Job) -> None:
    from casecast.evaluation.comparison import summarise
    from casecast.figures.coverage import draw_calibration
    from casecast.figures.style import styled
    from casecast.files import write_csv, write_json
    from casecast.results.exhibits import write_index
    from casecast.results.place import credit_of, read_table
    from casecast.tables.backtests import model_notes, write_backtest_table

    scores = read_table(job.input.scores)
    source = credit_of(scores)
    if scores.empty:
        log.warning("the backtest is empty: it needs more weeks of data before `window.end`")
    write_csv(job.output.summary, summarise(scores))
    write_json(job.output.notes, model_notes(scores))
    with styled(job.params.figures):
        calibration = draw_calibration(job.output.figure, scores, source)
    exhibits = [write_backtest_table(job.output.table, scores, source), calibration]
    write_index(job.output.exhibits, exhibits if len(scores) else [])


run_job(main, globals())
