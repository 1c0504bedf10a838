"""Write the web page, and the files that `snakemake --report` shows."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import write_text
    from casecast.report.contents import gather
    from casecast.report.gallery import write_gallery
    from casecast.report.page import render_page

    contents = gather(dict(job.input.items()), job.params.batch_indexes)
    write_text(job.output.page, render_page(contents, job.params.has_pdf))
    write_gallery(contents)


run_job(main, globals())
