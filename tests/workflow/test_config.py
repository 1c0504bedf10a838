"""The config's layers, its mistakes, and the choice of sources."""

import json
import subprocess
import sys

import pytest
from support.workflow import snakemake

from casecast.errors import CasecastError
from casecast.settings import as_plain
from casecast.settings.validation import validate
from casecast.workflow.config import check_model_settings, load_config, settings_for
from casecast.workflow.inputs.sources import Sources
from casecast.workflow.sections.top_level import TopLevel


def test_the_command_lines_text_is_coerced(tmp_path):
    config = load_config(
        {"download": "false", "horizon": "21", "window": {"days": "30"}, "mirror": "null"}, tmp_path
    )
    assert (config["download"], config["horizon"], config["mirror"]) == (False, 21, None)
    assert config["window"] == {"end": "last-14", "days": 30}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_folders_own_config_replaces_lists_and_merges_mappings(tmp_path, encoding):
    text = "places: [NO, Côte d'Ivoire, {name: 1, end: 2021-02-01}]\r\n"
    text += "settings: {base: {q: 6}}\r\nhorizon: 7\r\n"
    (tmp_path / "config.yaml").write_bytes(text.encode(encoding))
    config = load_config({"horizon": 9}, tmp_path)
    assert config["places"] == [{"name": "NO"}, {"name": "Côte d'Ivoire"}, {"name": "1", "end": "2021-02-01"}]
    assert (
        config["horizon"],
        config["settings"]["base"]["q"],
        config["settings"]["base"]["a"]["points"],
    ) == (9, 6, 40)


def test_a_later_choice_of_source_replaces_an_earlier_file(tmp_path):
    (tmp_path / "config.yaml").write_text("cases: {file: mine.csv}")
    assert not load_config({"cases": {"source": "jhu"}}, tmp_path)["cases"].get("file")


def test_variants_start_from_their_parents_settings_and_a_place_comes_last(tmp_path):
    place = {"name": "Ireland", "settings": {"base": {"a": 0.5}}}
    config = load_config({"places": [place], "settings": {"base": {"q": 6}, "periodic": {"q": 7}}}, tmp_path)
    assert settings_for(config, "base_both")["q"] == 6
    assert [settings_for(config, "periodic", place)[key] for key in "qa"] == [7, 0.5]
    check_model_settings(config)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"horizn": 7}, "no key 'horizn'. Did you mean 'horizon'"),
        (
            {"places": [{"name": "Italy", "strat": "2021-01-01"}]},
            r"places\[0\] has no key 'strat'. Did you mean 'start'",
        ),
        ({"places": "Italy"}, "places must be all or a list, not 'Italy'. A list of places"),
        ({"places": ["Italy", "italy"]}, "lists 'italy' twice"),
        ({"places": []}, "places cannot be empty"),
        ({"window": {"end": "16/02/2021"}}, "window.end cannot be '16/02/2021'. A day is written as"),
        ({"window": {"end": "2021-02-30"}}, "2021-02-30 is not a day"),
        ({"horizon": "soon"}, "horizon is a number of days, or such as 26w or 6m, not 'soon'"),
        ({"horizon": 367}, "horizon must be from 1 to 366 days, not 367"),
        ({"horizon": True}, "horizon is a number of days"),
        ({"horizon": 1.5}, "horizon must be a whole number"),
        ({"cleaning": {"least_expected": "nan"}}, "least_expected must be a number"),
        ({"cleaning": {"correction_share": 0}}, "correction_share must be above 0 and at most 1"),
        ({"models": ["base", "base"]}, "models: 'base' is listed twice"),
        ({"models": []}, "models cannot be empty"),
        ({"places": [{"end": "last"}]}, r"places\[0\] needs the key 'name'"),
        ({"export_to": {"plot": "x"}}, "export_to has no key 'plot'. Did you mean 'plots'"),
        ({"spatial": {"areas": [{"name": "A", "cases": [1, -2]}]}}, r"cases\[1\] must be at least 0"),
        ({"settings": {"arima": {"order": [1, 0]}}}, "order must be a list of 3 or null"),
        ({"settings": {"arima": {"order": [1, 0, 0, 0]}}}, "order must be a list of 3 or null"),
        ({"sources": {"jhu": {"url": "ftp://x"}}}, "sources.jhu: url must start with http"),
        ({"download": "maybe"}, "download must be true or false"),
        ({"models": ["arma"]}, "no model 'arma'. Did you mean 'arima'"),
        ({"settings": {"bass": {}}}, "no model 'bass'"),
        ({"settings": {"base": {"a": {"pionts": 3}}}}, "no setting 'pionts'. Did you mean 'points'"),
        ({"outputs": ["figure"]}, "Did you mean 'figures'"),
        ({"cases": {"fiel": "x.csv"}}, "cases has no key 'fiel'"),
        ({"cases": {"file": "absent.csv"}}, "absent.csv, and there is no such file"),
        ({"cases": {"source": "owid"}}, "not bundled. Add `--config download=true`"),
        ({"sources": {"jhuu": {}}}, "no source 'jhuu'. Did you mean 'jhu'"),
        ({"mirror": "nowhere"}, "mirror nowhere is not a folder"),
    ],
)
def test_a_mistake_is_named(tmp_path, overrides, message):
    with pytest.raises(CasecastError, match=message):
        config = load_config(overrides, tmp_path)
        check_model_settings(config)
        Sources(config).choose_cases(config["cases"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"places: [Italy\nhorizon: 3", "line 2 is not valid YAML"),
        (b"# caf\xe9\n", "not UTF-8"),
        (b"- a", "key: value"),
    ],
)
def test_a_config_that_cannot_be_read_is_explained(tmp_path, content, message):
    (tmp_path / "config.yaml").write_bytes(content)
    with pytest.raises(CasecastError, match=message):
        load_config({}, tmp_path)


def test_the_mirror_comes_before_a_download_and_that_before_the_bundled_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = "time_series_covid19_confirmed_global.csv"
    for folder in ("mirror", "resources"):
        (tmp_path / folder).mkdir()
    sources = Sources(load_config({"mirror": "mirror"}, tmp_path))
    assert (sources.choose("jhu").origin, sources.choose("jhu_deaths")) == ("bundled", None)
    (tmp_path / "resources" / file).touch()
    assert sources.choose("jhu").origin == "download"
    (tmp_path / "mirror" / file).touch()
    assert sources.choose("jhu").path == f"mirror/{file}"


@pytest.mark.parametrize(
    ("given", "names"), [("Italy", ["Italy"]), (["Italy", 1], ["Italy", "1"]), ("null", []), ([], [])]
)
def test_only_is_always_a_list(given, names):
    assert as_plain(validate(TopLevel, {"places": "all", "models": ["base"], "only": given}))["only"] == names


def test_a_checked_config_is_plain_data_that_checks_to_itself(tmp_path):
    config = load_config({}, tmp_path)
    assert json.loads(json.dumps(config)) == config == load_config(config, tmp_path)


def test_loading_the_config_imports_no_numpy():
    code = (
        "import sys; from casecast.workflow.config import load_config; load_config({}); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "numpy" not in loaded.stdout.split()


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"horizn": 7}, "Did you mean 'horizon'"),
        ({"settings": {"arima": {"ordr": [1, 0, 0]}}}, "settings.arima has no setting 'ordr'"),
        ({"places": ["Italy", "Irland"]}, "Did you mean 'Ireland'"),
        (
            {"places": [{"name": "Italy", "end": "2022-01-01"}]},
            "outside its data, which run from 2020-11-15 to 2021-03-02",
        ),
    ],
)
def test_the_workflow_stops_before_any_fitting_with_one_message(tmp_path, config, message):
    run = snakemake(tmp_path, "scores", config=config, check=False)
    assert run.code and len(run.errors) == 1 and message in run.errors[0]
    assert "Traceback" not in run.output
    assert not (tmp_path / "results/fits").exists()
