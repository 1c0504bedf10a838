"""Score every model in every place."""

from casecast.workflow.job import Job, run_job

MIN_FOR_GROWTH = 20  # below so many cases in a fortnight, the ratio of its two weeks is mostly chance


def main(job: Job) -> None:
    import math

    import numpy as np
    import pandas as pd

    from casecast.files import write_csv
    from casecast.results import filenames
    from casecast.results.place import load_place
    from casecast.wording import period_of

    scores, league = [], []
    for slug in filenames.places():
        place = load_place(slug, job.params.models)
        scores += place.scores()
        # The last week beside the one before it, or of monthly counts the last month.
        result, rows, coming = place.headline, place.step.cycle, place.outlook.get("next") or {}
        values, summed = result.train["daily"].to_numpy(), 1 if place.kind == "count" else rows
        last = coming.get("last", values[-rows:].sum() / summed)
        before = values[-2 * rows : -rows].sum() / summed
        measurable = (
            len(values) >= 2 * rows
            and before > 0
            and (last + before >= MIN_FOR_GROWTH or place.kind != "count")
        )
        # One report spread over both weeks says nothing of growth.
        measurable = measurable and (rows == 1 or np.ptp(values[-2 * rows :]) > 1e-9 * last)
        league.append(
            {
                "place": place.name,
                "code": place.code,
                "origin": result.origin,
                "week_before": before,
                "last_week": last,
                "weekly_growth": last / before - 1 if measurable else math.nan,
                "next_week": coming.get("median", math.nan),
                "model": result.model if coming else None,
                "source": place.source,
                "step": period_of(place.step.unit),
                "kind": place.kind,
            }
        )
    by_growth = pd.DataFrame(league).sort_values("weekly_growth", ascending=False, kind="stable")
    write_csv(job.output.scores, filenames.groups().split(pd.DataFrame(scores)))
    write_csv(job.output.league, filenames.groups().split(by_growth))


run_job(main, globals())
