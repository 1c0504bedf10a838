"""Draw the world's curve, the maps of the world and Europe, and the comparisons of countries."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.data.borders import read_countries
    from casecast.data.reading.files import ReadOptions, read_cases
    from casecast.figures.choropleth import with_borders
    from casecast.figures.page import Versions
    from casecast.maps.world import has_populations, read_populations, with_populations
    from casecast.results.exhibits import write_index
    from casecast.settings import parse_settings
    from casecast.workflow.stages.world import draw_comparisons, draw_curve, draw_maps

    params, credits = job.params, job.params.credits
    table = read_cases(job.input.cases, parse_settings(ReadOptions, params.reading, "cases"))
    source = rate_source = credits["cases"] or table.credit
    if job.input.populations and not has_populations(table):
        table = with_populations(table, read_populations(job.input.populations))
        if not source.startswith(credits["populations"]):
            rate_source += f". Populations: {credits['populations']}"
    outlines, map_source = read_countries(job.input.borders), with_borders(rate_source, credits["borders"])
    versions = Versions(params.figures, params.thesis)
    exhibits = [
        draw_curve(table, params.total_date, source, versions),
        *draw_comparisons(table, params.compare, rate_source, versions),
        *draw_maps(table, outlines, params.world_date, map_source, versions),
    ]
    write_index(job.output.exhibits, exhibits)


run_job(main, globals())
