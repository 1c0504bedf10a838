"""Write the web page, and the files that `snakemake --report` shows."""

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from collections.abc import Iterator

    import pandas as pd

    from casecast.files import read_csv, read_json, write_text
    from casecast.forecasting.origins import series_in
    from casecast.models.interface import Note
    from casecast.report.contents import gather
    from casecast.report.gallery import write_gallery
    from casecast.report.page.data import page_data
    from casecast.report.page.findings import Findings, PlaceFindings
    from casecast.report.page.fits import place_fits
    from casecast.report.page.render import render_page
    from casecast.report.run import grouped, read_rows
    from casecast.results import filenames
    from casecast.results.nowcasts import Trend
    from casecast.results.outlook import read_outlooks
    from casecast.results.place import nowcast_table, read_table
    from casecast.results.seasons import read_seasons
    from casecast.results.store import read_span
    from casecast.results.vintages import StoredData

    files, stored, names = dict(job.input.items()), StoredData(), filenames.places()
    (table, method), outlooks = stored.panel, read_outlooks(files["outlook"])
    latest = {place.name: place for place in table.places}
    series = {name: latest[stored.series(slug)["name_in_file"]] for slug, name in names.items()}
    seasons = read_seasons(files["seasons"][0]).by_place if files["seasons"] else {}
    contents, scores = gather(files, job.params.batch_indexes), grouped(read_rows(files["scores"]), "place")

    def places() -> Iterator[PlaceFindings]:
        for slug, outlook in zip(names, outlooks, strict=True):
            origin, _, name = stored.origin(slug, read_span(slug), with_others=True)
            said = read_json(filenames.POINTS.format(place=slug))
            now, chances = said.get("nowcast"), said["chances"].get(outlook.model)
            by_date = chances and pd.Series({pd.Timestamp(row["date"]): row["chance"] for row in chances})
            season, alarms = seasons.get(outlook.place, (None, None))
            yield PlaceFindings(
                name=outlook.place,
                series=latest[name],
                seen=series_in(origin.panel, name),
                step=latest[name].step,
                forecasts=read_csv(filenames.QUANTILES.format(place=slug), dates=("date",)),
                model=outlook.model,
                problem=outlook.reason,
                notes=[Note(*note) for note in said.get("outlook", {}).get("notes", ())],
                signal_weights=outlook.signal_weights,
                coming=outlook.next_period,
                trend=now and Trend(outlook.place, **now["trend"]),
                nowcast=now and nowcast_table(now),
                threshold=(chances[0]["threshold"], by_date) if chances else None,
                season=season,
                alarms=alarms,
                fits=place_fits(slug, outlook, scores[outlook.place], contents, job.params.has_thesis),
            )

    past = files["past_forecasts"]
    findings = Findings(
        label=outlooks[0].measure,
        source=outlooks[0].source,
        table=table,
        series=series,
        places=places(),
        method=method,
        backtest=read_table(past, "forecast_date", "target_end_date") if past else None,
        boundaries=files["boundaries"] or None,
        noun=outlooks[0].noun,
    )
    write_text(job.output.page, render_page(page_data(findings), contents, job.params.has_pdf))
    write_gallery(contents)


run_job(main, globals())
