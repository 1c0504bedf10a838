import pytest

from casecast.errors import CasecastError
from casecast.workflow.config import layers, load_config
from casecast.workflow.terminal.summary import surprises


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({}, None),
        ({"places": ["ireland", "France"]}, "for ireland are dropped"),
        ({"places": ["France"], "window": {"days": 30}}, None),
        ({"only": ["Ireland"]}, None),
        ({"window": {"days": 30}}, "of its own: Ireland, Italy, United States"),
        ({"places": [{"name": "France", "end": "last"}], "window": {"days": 30}}, None),
    ],
)
def test_a_run_says_where_the_config_misleads(overrides, said, tmp_path):
    notes = surprises(layers(overrides, tmp_path), load_config(overrides, tmp_path))
    assert [said in note for note in notes] == ([True] if said else [])


def test_only_picks_among_the_places_and_keeps_their_settings(tmp_path):
    ireland, _, states = load_config({}, tmp_path)["places"]
    assert load_config({"only": ["usa", "IRELAND"]}, tmp_path)["places"] == [ireland, states]
    assert load_config({"places": "all", "only": "Peru"}, tmp_path)["places"] == [{"name": "Peru"}]
    with pytest.raises(CasecastError, match=r"'Irland', which is not among the places.*Ireland"):
        load_config({"only": "Irland"}, tmp_path)
