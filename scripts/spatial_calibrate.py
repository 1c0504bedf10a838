"""Seed an area's outbreak, and fit the scale of transmission to its cases."""

import logging
from dataclasses import asdict

from casecast.files import write_json
from casecast.settings import parse_settings
from casecast.spatial.calibration import fit, forecast
from casecast.spatial.grid import read_grid
from casecast.spatial.model import Model
from casecast.spatial.outbreak import Outbreak
from casecast.spatial.settings import Parameters
from casecast.workflow.job import Job, run_job

log = logging.getLogger("casecast.spatial")


def observations(job: Job) -> tuple[Outbreak, str]:
    """The outbreak, and where its cases come from."""
    given = job.params.outbreak
    regions = dict(given["regional_cases"])
    if "place" not in given:
        return Outbreak(given["start"], given["cases"], regions), given["credit"]

    from casecast.data.reading import ReadOptions, read_cases
    from casecast.spatial.published import published_totals

    table = read_cases(job.input.cases[0], parse_settings(ReadOptions, given["reading"], "cases"))
    start, cases = published_totals(table.find(given["place"]), given["start"], given["days"])
    return Outbreak(start, cases, regions), given["credit"] or table.credit


def main(job: Job) -> None:
    outbreak, source = observations(job)
    grid, parameters = read_grid(job.input.population), Parameters(**job.params.model)
    model = Model(grid.values, grid.cell_km, parameters)
    region = read_grid(job.input.region_map).values[grid.values > 0]
    origin = job.params.outbreak["fit_until"]
    ahead = forecast(model, region, outbreak, origin) if origin else None
    fitted = fit(model, region, outbreak)
    log.info("The scale of transmission is %.4g.", fitted.scale)
    record = {
        "format_version": 1,
        "source": source,
        "assumed": bool(job.params.outbreak.get("assumed")),
        "parameters": asdict(parameters),
        "outbreak": asdict(outbreak),
        "fit": asdict(fitted),
        "forecast": asdict(ahead) if ahead else None,
    }
    write_json(job.output.calibration, record)


run_job(main, globals())
