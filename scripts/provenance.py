"""Record what the results were made from."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import write_json
    from casecast.workflow.provenance import provenance

    write_json(job.output[0], provenance(job.params.inputs, job.params.config))


run_job(main, globals())
