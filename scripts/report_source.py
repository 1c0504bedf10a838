"""Write the report's LaTeX source."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import write_text
    from casecast.report.contents import gather
    from casecast.report.document import render_document

    write_text(job.output[0], render_document(gather(dict(job.input.items()), job.params.batch_indexes)))


run_job(main, globals())
