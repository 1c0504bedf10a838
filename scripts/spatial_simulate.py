"""Run an area's calibrated model and its scenarios."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.files import read_json, write_csv
    from casecast.spatial.grid import band_writer, read_grid
    from casecast.spatial.model import Model
    from casecast.spatial.outbreak import Outbreak
    from casecast.spatial.settings import Parameters
    from casecast.spatial.simulation import Simulation

    grid, calibration = read_grid(job.input.population), read_json(job.input.calibration)
    wanted = job.params.simulation
    simulation = Simulation(
        Model(grid.values, grid.cell_km, Parameters(**calibration["parameters"])),
        read_grid(job.input.region_map).values[grid.values > 0],
        Outbreak(**calibration["outbreak"]),
        calibration["fit"]["scale"],
        wanted["days"],
    )
    with band_writer(job.output.infectious, grid, simulation.dates, "float32") as write:
        totals, regions = simulation.baseline(write)
    write_csv(job.output.totals, totals)
    write_csv(job.output.regions, regions)
    write_csv(
        job.output.scenarios, simulation.scenarios(wanted["scenarios"], wanted["runs"], job.params.seed)
    )


run_job(main, globals())
