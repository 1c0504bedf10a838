"""Record what the results were made from."""

import datetime
from pathlib import Path

from casecast.workflow.job import Job, run_job

FORMAT_VERSION = 1


def main(job: Job) -> None:
    from casecast.files import write_json
    from casecast.workflow.inputs.download import read_receipt
    from casecast.workflow.inputs.pretrained import weights_record
    from casecast.workflow.reruns.code import versions
    from casecast.workflow.reruns.ledger import digest

    inputs = []
    for chosen in job.params.inputs:
        path, bundled = Path(chosen["path"]), chosen["origin"] == "bundled"
        receipt = read_receipt(path)
        changed = datetime.datetime.fromtimestamp(path.stat().st_mtime, datetime.UTC).date().isoformat()
        found = {
            "path": f"workflow/bundled/{path.name}" if bundled else str(path),
            "url": receipt.get("url", chosen["url"]),
            "sha256": receipt.get("sha256") or digest(path),
            # The day of the download, or else the day that the file was last changed.
            # A bundled file's time stamp is that of the clone. Its credit file says when it was published.
            "date": None if bundled else receipt.get("date", changed),
        }
        inputs.append(chosen | found)
    record = {
        "format_version": FORMAT_VERSION,
        "inputs": inputs,
        "config": job.params.config,
        "versions": versions(),
    }
    if job.params.weights:
        record["weights"] = [weights_record(described) for described in job.params.weights]
    record |= {key: found for key in ("nets", "own_models") if (found := getattr(job.params, key))}
    write_json(job.output[0], record)


run_job(main, globals())
