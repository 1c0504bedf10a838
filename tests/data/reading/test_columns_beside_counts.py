"""Targets, flags, versions and stamps say something about the counts, and are no counts themselves."""

import numpy as np
import pytest
from support.surveillance import by_day, day

from casecast.data.options import ChoiceNeeded

COUNTS = np.random.default_rng(0).poisson(20, (2, 30)).tolist()


def values(place):
    return list(place.counts.dropna())


@pytest.mark.parametrize(
    ("targets", "kind"),
    [
        (("Flu ED visits pct", "ILI ED visits pct"), ("share", 100)),
        (("flu_%", "ili_%"), ("share", 100)),
        (("Flu ED visits pct", "ILI ED visits rate"), ("rate", None)),
    ],
)
def test_places_with_different_targets_have_the_unit_that_all_of_them_name(targets, kind, read):
    places = zip(("Austin", "Bronx"), targets, COUNTS, strict=True)
    rows = [(7 * at + 5, place, target, n / 8) for place, target, own in places for at, n in enumerate(own)]
    place = read(by_day("target_end_date,location,target,observation", rows)).find("Austin")
    assert (place.kind, place.upper) == kind


FLAGGED = [",-", "2,", ",U", "3,-", "-,–", ",N", ",NN", ",NP", ",NC", "1,", ",-"]


@pytest.mark.parametrize(
    "columns",
    ['"Mumps, Current week","Mumps, Current week, flag"', "Current week,current_week_flag", "m1,m1_flag"],
)
def test_a_blank_with_a_dash_for_its_flag_is_a_zero_and_with_a_letter_is_none(columns, read):
    rows = [f"{cells},2021,{week}" for week, cells in enumerate(FLAGGED, 1)]
    weekly = read("\n".join([f"{columns},MMWR Year,MMWR Week", *rows])).find().counts[6::7]
    assert list(weekly.fillna(-1)) == [0, 2, -1, 3, 0, -1, -1, -1, -1, 1, 0]


def test_each_column_of_a_wide_table_goes_by_its_own_flag(read):
    rows = [(0, "4,", ",-"), (1, ",U", ",-"), (2, ",-", ",-")]
    table = read(by_day("date,Cork,Cork flag,Mayo,Mayo flag", rows))
    assert [values(place) for place in table.places] == [[4, 0], [0, 0, 0]]


def test_a_dash_in_a_column_of_flags_for_the_whole_row_makes_no_zero(read):
    assert values(read(by_day("date,cases,flag", [(0, 4, "-"), (1, "", "-"), (2, 5, "-")])).find()) == [4, 5]


def two_columns(header, *first):
    return by_day(header, [(at, *first, *pair) for at, pair in enumerate(zip(*COUNTS, strict=True))])


@pytest.mark.parametrize(
    "names",
    [
        ("ICU_admission_notification", "ICU_admission"),
        ("IC_opnames", "IC_opnames_gemeld"),
        ("flu by onset", "flu by specimen"),
        ("Aufnahmen nach Aufnahmedatum", "Aufnahmen nach Eingangsdatum"),
    ],
)
def test_two_datings_of_the_same_events_are_not_added_up(names, read):
    wide = two_columns(",".join(["date", *names]))
    with pytest.raises(ChoiceNeeded, match="--column"):
        read(wide, total=True)
    assert values(read(wide, column=names[1], total=True).find()) == COUNTS[1]
    rows = [(at, name, n) for name, own in zip(names, COUNTS, strict=True) for at, n in enumerate(own)]
    with pytest.raises(ChoiceNeeded, match="--where"):
        read(by_day("date,basis,n", rows), total=True)
    assert read(by_day("date,district,n", rows), total=True).find().counts.sum() == np.sum(COUNTS)


@pytest.mark.parametrize(
    "header", ["Version,Cork,Mayo", "data_versie,Virginia,West Virginia", "Versão,Sudan,South Sudan"]
)
def test_a_version_number_is_not_added_to_the_places(header, read):
    assert read(two_columns(f"date,{header}", 2), total=True).find().counts.sum() == np.sum(COUNTS)


@pytest.mark.parametrize("stamp", ["2024-02-05_07-42-05", "2024-02-05T07.10.05Z", "2024-02-05-0742"])
def test_a_time_as_in_a_files_name_gives_the_day_of_the_vintage(stamp, read):
    table = read(two_columns("date,version,Cork,Mayo", stamp))
    assert (table.as_of.date(), values(table.find("Mayo"))) == (day(35), COUNTS[1])


@pytest.mark.parametrize("stamp", ["20240205074205", "1707118925"])
def test_a_time_stamp_of_digits_is_no_place(stamp, read):
    assert [place.name for place in read(two_columns("date,stand,Cork,Mayo", stamp)).places] == [
        "Cork",
        "Mayo",
    ]


@pytest.mark.parametrize("name", ["version", "exported"])
@pytest.mark.parametrize("stamp", ["02/05/2024 07:42", "2/25/2024 7:42 AM", "25-02-2024_07-42-05"])
@pytest.mark.parametrize("form", ["%F", "%d/%m/%Y"])
def test_a_lone_stamp_has_no_say_in_the_order_of_day_and_month(name, stamp, form, read):
    rows = [f"{day(at):{form}},{n},{stamp}" for at, n in enumerate(COUNTS[0])]
    assert values(read("\n".join([f"datum,entries,{name}", *rows])).find()) == COUNTS[0]
