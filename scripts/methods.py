"""Write the methods section and its references, and the records from which an export merges several runs'."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.report.methods import place_record, write_methods
    from casecast.report.methods.records import season_records
    from casecast.report.run import grouped, read_rows
    from casecast.results import filenames
    from casecast.results.place import read_table
    from casecast.results.seasons import stored_seasons
    from casecast.results.store import read_record, write_record

    params, changes, places = job.params, grouped(read_rows(filenames.CLEANING_REPORT), "place"), []
    scores = dict(list(read_table(job.input.backtest).groupby("location"))) if job.input.backtest else {}
    seasons = season_records(stored_seasons())
    for slug, name in filenames.places().items():
        entry = read_record(filenames.SERIES.format(place=slug))["entry"]
        recipes = params.own_recipes.get(entry, params.recipes)
        record = place_record(slug, params.run, recipes, changes[name], scores.get(name))
        places.append(record | seasons.get(name, {}))
    write_record(job.output.records, {"places": places, "areas": params.areas}, indent=None)
    write_methods(places, job.output.tex, job.output.bib, params.areas)


run_job(main, globals(), preload=["casecast.settings.validation"])
