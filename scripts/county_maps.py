"""Map the Irish counties' totals and 14-day counts."""

from functools import partial

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.data.borders import read_irish_counties
    from casecast.data.reading.files import read_cases
    from casecast.figures.choropleth import QUANTILE_CLASSES, naming, with_borders
    from casecast.figures.county_maps import fortnight_map, project_counties, total_map
    from casecast.figures.page import Versions
    from casecast.files import write_csv
    from casecast.maps.counts import TOTAL_FELL_NOTE, county_snapshot
    from casecast.results.exhibits import Exhibit, write_index
    from casecast.wording import long_day

    counts = county_snapshot(read_cases(job.input.cases), job.params.day)
    shapes = project_counties(read_irish_counties(job.input.borders))
    rows = counts.places
    write_csv(job.output.numbers, rows.assign(date=counts.day))

    def ending(column: str) -> str:
        grey = shapes["name"][~shapes["code"].isin(rows["code"][rows[column].notna()])]
        return QUANTILE_CLASSES + naming("No data", list(grey))

    total = f"All cases up to {long_day(counts.day)}, per 100,000 people. {ending('total_per_100k')}"
    fell = list(rows["place"][rows["note"] == TOTAL_FELL_NOTE])
    fortnight = (
        f"Cases in the {counts.fortnight}. The shade, and any figure in brackets, is per 100,000 people. "
        + ending("cases_14_days_per_100k")
        + naming("Cleaned, because the published total fell", fell)
    )
    maps = {
        total_map: Exhibit(job.output.total, "maps", "Irish counties, all cases", total),
        fortnight_map: Exhibit(job.output.fortnight, "maps", "Irish counties, 14 days", fortnight),
    }
    versions, source = Versions(job.params.figures, job.params.thesis), with_borders(*job.params.credits)
    exhibits = [versions.write(partial(draw, shapes, counts), one, source) for draw, one in maps.items()]
    write_index(job.output.exhibits, exhibits)


run_job(main, globals())
