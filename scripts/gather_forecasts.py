"""Join the places' forecast tables, without holding them in memory."""

import shutil
from pathlib import Path

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import atomic
    from casecast.results import filenames

    with atomic(job.output[0]) as scratch, scratch.open("wb") as joined:
        for place in filenames.places():
            with Path(filenames.QUANTILES.format(place=place)).open("rb") as part:
                header = part.readline()
                if not joined.tell():
                    joined.write(header)
                shutil.copyfileobj(part, joined)


run_job(main, globals())
