"""Populations by age and sex, in thousands, or lacking."""

import pytest
from support.surveillance import by_day

from casecast.errors import CasecastError

CORK = by_day("date,county,cases", [(at, "Cork", 5 + at % 3) for at in range(6)])


@pytest.fixture
def people(read, tmp_path):
    def people(*lines, cases=CORK, **options):
        (path := tmp_path / "people.csv").write_text("\n".join(lines), encoding="utf-8")
        return [place.population for place in read(cases, population=str(path), **options).places]

    return people


def cork(header, rows):
    return [f"county,{header}", *(f"Cork,{row}" for row in rows.split())]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("sex,population", "m,500 f,500"),
        ("Geschlecht,Einwohner", "m,490 w,510 insgesamt,1000"),
        ("sex,population", "M,490 F,510 T,1000"),
        ("age_group,population", "0-17,200 18-64,500 65+,300"),
        ("age,sex,pop", "0-49,m,300 0-49,f,300 50+,m,150 50+,f,250"),
        ("age,sex,pop", "0-49,m,300 0-49,f,300 0-49,all,600 50+,m,150 50+,f,250 50+,all,400"),
        ("year,population", "2020,1000 2021,1000"),
        ("note,population", "old, new,1000"),
        ("POP_RANK,POP_ESTIMATE,,", "3,1000,,"),
        ("pop_m,pop_f,pop_total", "490,510,1000"),
    ],
)
def test_ages_and_sexes_are_counted_once(header, rows, people):
    assert people(*cork(header, rows)) == [1000]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("year,population", "2020,1000 2021,1010"),
        ("year,sex,population", "2020,m,500 2020,f,500 2021,m,505 2021,f,505"),
        ("kön,population", "m,500 k,500"),
        ("sex,population", "1,490 2,510 9,1001"),
        ("age,population", "0-17,200 18+,800 65+,300"),
        ("pop_m,pop_f", "490,510"),
    ],
)
def test_rows_that_cannot_be_added_up_are_refused(header, rows, people):
    with pytest.raises(CasecastError, match=r"Keep one row|everyone's number"):
        people(*cork(header, rows))


def test_the_cases_of_one_sex_get_its_population(people):
    cases = by_day(
        "date,county,sex,cases", [(at, "Cork", sex, 5) for at in range(6) for sex in ("m", "f", "all")]
    )
    assert people(*cork("sex,population", "m,490 f,510"), cases=cases, by="sex") == [490, 510, 1000]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("population (thousands)", "1250"),
        ("Population ('000s)", "1,250"),
        ("pop x 1 000", "1250.0"),
        ("Bevölkerung in Tsd.", "1.250,0"),
        ("Población (miles)", "1 250"),
        ("Population 2000", "1.250.000"),
        ("population_millions", "1.250"),
        ("Einwohner (Mio.)", "1,25"),
        ("population (100,000s)", "12.5"),
    ],
)
def test_a_header_gives_the_unit(name, cell, people, read):
    assert people(f"county;{name}", f"Cork;{cell}") == [1_250_000]
    own = by_day(f'date,flu,"{name}"', [(at, 5 + at % 3, f'"{cell}"') for at in range(6)])
    assert read(own).find().population == 1_250_000


def test_a_title_gives_the_unit_and_a_doubtful_mark_is_asked_about(people):
    assert people("Residents in thousands", *cork("population", "12")) == [12_000]
    assert people("Residents and square miles", *cork("population", "12")) == [12]
    assert people("county;pop (millions)", "Cork;1,412", "Mayo;331") == [1_412_000_000]
    with pytest.raises(CasecastError, match="--decimal"):
        people(*cork("pop (thousands)", "1.250"))
    assert people(*cork("pop (thousands)", "1.250"), decimal="point") == [1250]


def test_a_rate_is_no_population(read):
    assert read(by_day("date,cases,per 1000 population", [(0, 5, 2), (1, 7, 3)])).find().population is None


def test_places_without_a_population_get_one_warning(people, read, caplog):
    rows = [(at, name, 5 + at) for at in range(6) for name in ("Cork", "Mayo", "Sligo", "Clare")]
    given = ["county,sex,population", "Cork,m,4", "Cork,f,5", "Mayo,m,0", "Clare,m,3", "Clare,f,"]
    assert people(*given, cases=by_day("date,county,cases", rows)) == [9, None, None, None]
    assert caplog.text.count("No population is given for 'Mayo', 'Sligo', 'Clare'") == 1
    read(by_day("date,county,cases,population", [(0, "Cork", 5, 90), (0, "Kerry", 2, 0)]))
    assert "No population is given for 'Kerry'" in caplog.text
