"""Draw one country's figures as the thesis prints them."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.figures.place import write_thesis_figures
    from casecast.results.place import load_place

    write_thesis_figures(
        load_place(job.params.place, job.params.models), job.params.plots, job.params.figures
    )


run_job(main, globals(), preload=["scipy.stats"])
