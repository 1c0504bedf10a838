import csv
import io

import pycountry
import pytest

from casecast.data.places import country_code, is_aggregate
from casecast.errors import CasecastError

SPELLINGS = {
    "NAM": ["NA", "na", "Namibia"],
    "KOR": ["Korea, South", "south korea", "Republic of Korea"],
    "TWN": ["Taiwan*"],
    "USA": ["US", "U.S.A.", "United_States_of_America", "the United States"],
    "GRC": ["EL", "GR"],
    "GBR": ["UK", "The United Kingdom"],
    "TUR": ["Türkiye", "TURKIYE", "Turkey"],
    "CIV": ["Côte d’Ivoire", "Cote_dIvoire", "Ivory Coast"],
    "XKX": ["Kosovo[1]", "OWID_KOS", "KOS"],
    "COD": ["Congo (Kinshasa)", "Democratic_Republic_of_the_Congo"],
    "KNA": ["St. Kitts & Nevis"],
    None: ["Northern Ireland", "Northern Cyprus", "Diamond Princess", "MS Zaandam", "World", ""],
}


def table_of(read, *names):
    content = io.StringIO()
    csv.writer(content).writerows([("place", "date", "cases"), *((name, "2021-03-01", 1) for name in names)])
    return read(content.getvalue())


@pytest.mark.parametrize("code", SPELLINGS)
def test_spellings_of_a_country(code):
    assert {country_code(name) for name in SPELLINGS[code]} == {code}


def test_no_two_countries_share_a_spelling():
    for country in pycountry.countries:
        assert {country_code(country.name), country_code(country.alpha_2)} == {country.alpha_3}
        assert not is_aggregate(country.name)


def test_a_place_is_found_by_any_spelling_but_ireland_is_not_northern_ireland(read):
    table = table_of(read, "Northern Ireland", "NA", "Korea, South", "Italy")
    assert [table.find(name).name for name in ("namibia", "KOR", "northern_ireland")] == [
        "NA",
        "Korea, South",
        "Northern Ireland",
    ]
    with pytest.raises(CasecastError, match=r"no place 'Ireland'.*Did you mean 'Northern Ireland'"):
        table.find("Ireland")
    with pytest.raises(CasecastError, match="Did you mean 'Italy'"):
        table.find("Itlay")
    with pytest.raises(CasecastError, match=r"4 places.*--place"):
        table.find()


def test_states_are_not_taken_for_countries(read):
    table = table_of(read, "Georgia", "CA", "Ohio", "Texas")
    assert {place.code for place in table.places} == {None}
    with pytest.raises(CasecastError, match="no place 'Canada'"):
        table.find("Canada")


def test_hostile_names_stay_text(read):
    names = [
        r"R&D_zone #1 50% $x$ \input{a}",
        "<b>",
        "=1+1",
        "../x",
        "Côte d'Ivoire",
        "#1",
        "%s",
        "null",
        "東京",
    ]
    table = table_of(read, *names)
    assert [place.name for place in table.places] == names
    assert [table.find(name).name for name in names] == names


def test_a_file_that_names_no_place_says_so(read):
    assert list(read("date,Cork\n2021-03-01,5\n").find("cork").counts) == [5]
    with pytest.raises(CasecastError, match="names no place"):
        read("date,cases\n2021-03-01,5\n").find("Cork")
