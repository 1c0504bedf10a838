"""Map every country's weekly growth."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.data.borders import read_countries
    from casecast.figures.choropleth import with_borders
    from casecast.figures.country_maps import GROWTH_TITLE, growth_map
    from casecast.figures.page import save
    from casecast.figures.style import styled
    from casecast.results.exhibits import Exhibit, write_index
    from casecast.results.place import read_table

    league = read_table(job.input.league, "origin")
    with styled(job.params.figures):
        outlines = read_countries(job.input.borders) if league["code"].notna().any() else None
        figure, caption = growth_map(league, outlines)
        save(figure, job.output.map, with_borders(str(league["source"].iloc[0]), job.params.borders_credit))
    formats = job.params.figures.suffixes
    exhibits = [Exhibit(job.output.map, "maps", GROWTH_TITLE, caption, formats=formats)] if caption else []
    write_index(job.output.exhibits, exhibits)


run_job(main, globals())
