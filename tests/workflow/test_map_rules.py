import json
from pathlib import Path

import pytest
from support.in_print import illegible, printed_width
from support.reports import pdf_text
from support.shared import shared
from support.workflow import snakemake

from casecast.errors import CasecastError
from casecast.paths import BUNDLED
from casecast.workflow import map_targets
from casecast.workflow.config import load_config

THESIS_NAMES = {
    *("WorldTotal-xn.pdf", "world-blank.pdf", "world-europe.pdf"),
    *("county-rep.pdf", "county-fourteendaycases.pdf"),
    *(f"compare-{name}.pdf" for name in ("IreIta", "IreNl", "IreUK", "IreUS", "all")),
}


@pytest.mark.parametrize(
    ("maps", "said"),
    [
        ({"world_date": "2021-02-30"}, "maps.world_date"),
        ({"compare": {"end": "2020-01-01"}}, "before it starts"),
    ],
)
def test_impossible_days_are_refused(maps, said, tmp_path):
    with pytest.raises(CasecastError, match=said):
        load_config({"maps": maps}, tmp_path)


@pytest.mark.workflow
def test_the_mirror_gives_every_figure_that_the_thesis_names(tmp_path):
    snakemake(tmp_path, "maps", config={"mirror": str(shared("data/mirror"))})
    countries = load_config({}, tmp_path)["maps"]["compare"]["countries"]
    paths = {**map_targets.thesis_world(countries), **map_targets.THESIS_COUNTIES}
    widths = {Path(path).name: width for path, width in paths.values()}
    assert widths == {name: printed_width(name) for name in THESIS_NAMES}
    texts = {Path(thesis).name: pdf_text(tmp_path / path) for path, (thesis, _) in paths.items()}
    assert illegible(tmp_path / "results/maps/thesis") == []
    backlog = "On 10 December 2020, 823,225 of the 1,495,407 are a backlog in Turkey"
    assert backlog in pdf_text(tmp_path / "results/maps/thesis/WorldTotal-xn.pdf")
    assert all("Source: " in text for text in texts.values())
    assert "Dublin 4,479" in texts["county-fourteendaycases.pdf"]
    assert "Daily cases in the world" in texts["WorldTotal-xn.pdf"]
    assert "no data" not in texts["compare-all.pdf"]
    assert "Cases per million in the 14 days to 22 February 2021" in texts["world-europe.pdf"]
    grey = texts["world-blank.pdf"].partition("No data:")[2]
    assert "Turkmenistan" in grey
    assert not any(name in grey for name in ("France", "Norway", "Kosovo", "Namibia", "Taiwan", "Korea"))


@pytest.mark.workflow
def test_a_small_file_leaves_the_world_out_and_its_changes_leave_the_counties_alone(tmp_path):
    cases = tmp_path / "own.csv"
    cases.write_text((BUNDLED / "cases.csv").read_text())
    first = snakemake(tmp_path, "maps", config={"cases": {"file": "own.csv"}})
    assert first.jobs == ["county_maps", "maps"]
    assert (
        "left out the world's curve, maps and comparisons: they need a file of all countries" in first.output
    )
    exhibits = json.loads((tmp_path / map_targets.COUNTIES["exhibits"]).read_text())
    assert all("No data: Northern Ireland" in exhibit["caption"] for exhibit in exhibits)
    cases.write_text(cases.read_text().rsplit("\n", 2)[0] + "\n")
    assert snakemake(tmp_path, "maps").jobs == []
