"""Record what the results were made from."""

from casecast.files import write_json
from casecast.workflow.job import Job, run_job
from casecast.workflow.provenance import provenance


def main(job: Job) -> None:
    write_json(job.output[0], provenance(job.params.inputs, job.params.config))


run_job(main, globals())
