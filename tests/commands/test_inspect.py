"""`casecast inspect`, the options that pin a reading, and the commands that refusals offer."""

import io
import shlex
import zipfile
from pathlib import Path

import numpy as np
import pytest
import yaml
from support.surveillance import by_day, day, table

from casecast.cli import main
from casecast.data.reading.files import ReadOptions, read_cases
from casecast.errors import CasecastError

COUNTS = np.random.default_rng(0).poisson(60, (4, 40))
PLAIN = by_day("date,cases", enumerate(COUNTS[0]))
LAYOUTS = yaml.safe_load((Path(__file__).parents[1] / "data/reading/agencies.yaml").read_text("utf-8"))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words, text=None):
        if text is not None:
            Path("my file.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return main(words), *capsys.readouterr()

    return run


def test_it_shows_the_reading_on_one_screen(run):
    text = table(
        "week,state,age,cases,deaths", "{y}-W{w:02},{p[0]},{g},{n},{few}", "iso", ("A", "B"), ("0-4", "5+")
    )
    status, shown, _ = run("inspect", "my file.csv", "--where", "age=5+", text=text)
    assert status == 0 and len(shown.splitlines()) <= 24
    for fact in (
        "dates: 'week'",
        "not used: 'deaths'",
        "weekly, to Sunday",
        "2023-10-02 to 2024-04-28",
        "'0-4', '5+'",
    ):
        assert fact in shown
    assert "Or: --week mmwr" in shown
    pins = shlex.split(shown.splitlines()[-1])
    assert run("clean", "my file.csv", "--place", "A", *pins) == run(
        "clean", "my file.csv", "--place", "A", "--where", "age=5+"
    )


def test_a_plain_file_gets_no_notes(run):
    assert run("clean", "my file.csv", text=PLAIN)[2] == ""


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_pinned_options_read_each_layout_alike_and_leave_no_guess(name, tmp_path):
    given = dict(LAYOUTS[name])
    options = {key: value for key, value in given.pop("options", {}).items() if key != "place"}
    given.pop("sums", None)
    (path := tmp_path / "cases.csv").write_text(table(**given), encoding="utf-8")
    first = read_cases(path, ReadOptions(**options))
    again = read_cases(path, ReadOptions(**first.description.pinned))
    assert [(p.name, p.counts.dropna().to_dict()) for p in again.places] == [
        (p.name, p.counts.dropna().to_dict()) for p in first.places
    ]
    assert not again.description.findings.guesses


@pytest.mark.parametrize(
    "changed",
    [
        by_day("date,cases", enumerate(COUNTS[0].cumsum())),
        by_day("date,cases", [(7 * at, n) for at, n in enumerate(COUNTS[0])]),
        by_day("date,cases", enumerate(COUNTS[0] / 7)),
        PLAIN.replace("cases", "confirmed"),
        PLAIN.replace("date", "onset"),
    ],
    ids=["running totals", "weekly", "fractions", "other counts", "other dates"],
)
def test_init_pins_the_reading_and_a_file_that_no_longer_fits_is_refused(changed, run):
    assert run("init", "--file", "my file.csv", text=PLAIN)[0] == 0
    pinned = yaml.safe_load(Path("config.yaml").read_text())["cases"]
    file, options = Path(pinned.pop("file")), ReadOptions(**pinned)
    file.write_text(PLAIN + f"{day(40)},55\n")
    assert len(read_cases(file, options).find().counts) == 41
    file.write_text(changed)
    with pytest.raises(CasecastError, match=r"no longer fits|has no column"):
        read_cases(file, options)


def rows(header, *series):
    return by_day(header, [(t, *labels, counts[t]) for *labels, counts in series for t in range(len(counts))])


def zipped():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in ("a.csv", "b.csv"):
            archive.writestr(name, PLAIN)
    return packed.getvalue()


WIDE = [(t, *COUNTS[:, t]) for t in range(40)]
NEAR_SUM = (COUNTS[:3].sum(axis=0) * (1 + np.arange(40) % 2 / 4)).astype(int)
# Each refusal that leaves a choice: the file, the user's options, and what the first command adds.
CHOICES = {
    "order": ("date,cases\n02/03/2021,5\n03/03/2021,3\n", "", "--date-order dmy"),
    "likelier order": ("date,cases\n03/02/2021,5\n03/03/2021,3\n", "", "--date-order mdy"),
    "decimal": ("date,cases\n2021-03-01,1.234\n2021-03-02,987\n", "", "--decimal comma"),
    "week 53": ("week,cases\n2025-W52,9\n2025-W53,4\n", "--week iso", "--week mmwr"),
    "two dates": (
        "onset_date,report_date,n\n2021-03-01,2021-03-05,4\n2021-03-02,2021-03-06,2\n",
        "",
        "onset_date",
    ),
    "a word": (PLAIN + f"{day(40)},hidden\n", "", "--missing hidden"),
    "zip": (zipped(), "", "--sheet a.csv"),
    "area codes": (
        by_day(
            "date,area,insee,grippe,vrs",
            [(t, a, c, *COUNTS[:2, t]) for t in range(40) for a, c in ("A7", "B9")],
        ),
        "",
        "--column grippe --place A",
    ),
    "no counts": (by_day("date,sex", [(t // 3, "fm"[t % 2]) for t in range(40)]), "", "--line-list"),
    "ones": (by_day("date,cases", [(t // 3, 1) for t in range(40)]), "", "--line-list"),
    "no place": (rows("date,region,cases", ("A", COUNTS[0]), ("", COUNTS[1])), "", "--where 'region!='"),
    "places": (by_day("date,ward_0,ward_1,ward_2,ward_3", WIDE), "", "--place ward_0"),
    "groups": (rows("date,region,age,cases", ("A", "0-4", COUNTS[0]), ("A", "5+", COUNTS[1])), "", "age=0-4"),
    "named totals": (by_day("date,cumulative", enumerate(COUNTS[0])), "", "--cumulative"),
    "mixed": (
        rows("date,region,cases", ("A", COUNTS[0]), ("B", COUNTS[1].cumsum())),
        "",
        "--daily --place A",
    ),
    "season": (
        by_day("week_ending,cases", [(7 * t, int(9 * 1.4**t) + t % 2) for t in range(12)]),
        "",
        "--daily",
    ),
    "like reports": (
        by_day(
            "date,report_date,n", [(t, day(t + d), COUNTS[d, t] + 99) for t in range(40) for d in range(4)]
        ),
        "",
        "--daily",
    ),
    "weak corner": (
        by_day("date,x0,x1,x2", [(t, 3 + t % 2, t % 2 * (t < 9), 0) for t in range(12)]),
        "",
        "none",
    ),
    "swap": (PLAIN + "2024-09-01,4\n", "", "--where 'date!=2024-09-01'"),
    "correction": (by_day("date,cases", enumerate([9, 7, 8, -20, 6])), "", "--missing=-20"),
    "near sum": (
        rows("date,region,cases", *zip("ABCZ", [*COUNTS[:3], NEAR_SUM], strict=True)),
        "--total",
        "--where region=Z",
    ),
    "limits": (rows("date,what,n", ("mean", COUNTS[0]), ("lower", COUNTS[0] - 9)), "--total", "what=mean"),
    "namesake": (
        rows("date,state,cases", ("New York", COUNTS[0] + COUNTS[1]), ("New York City", COUNTS[0])),
        "--total",
        "state!=New York City",
    ),
    "levels": (
        rows("date,area,area_type,cases", ("A", "region", COUNTS[0]), ("B", "district", COUNTS[1])),
        "--total",
        "area_type=region",
    ),
}


@pytest.mark.parametrize("name", CHOICES)
def test_each_command_that_a_refusal_offers_works(name, run):
    text, options, likeliest = CHOICES[name]
    status, _, message = run("clean", "my file.csv", *options.split(), text=text)
    offered = [line for line in message.splitlines() if line.startswith("  casecast ")]
    assert status == 2 and offered and likeliest in offered[0], message
    results = [run(*shlex.split(line)[1:]) for line in offered]
    assert [status for status, _, _ in results] == [0] * len(offered)
    assert len({printed for _, printed, _ in results}) == len(offered) or name == "zip"


def test_it_shows_the_likeliest_answer_to_an_open_question(run):
    status, shown, _ = run("inspect", "my file.csv", text=CHOICES["groups"][0])
    assert status == 0 and shown.startswith("To settle") and "--where age=0-4" in shown.splitlines()[-1]


def test_a_state_above_its_counties_is_forecast_as_their_sum(run):
    text = rows("date,state,county,cases", *zip(["Ohio", "Ohio", "Utah"], "ABC", COUNTS, strict=False))
    naive = "forecast", "my file.csv", "--place", "Ohio", "--model", "naive"
    status, printed, said = run(*naive, text=text)
    whole = run(*naive, "--place-column", "state")[1]
    medians = [[float(row.split(",")[1]) for row in table.split()[1:]] for table in (printed, whole)]
    assert status == 0 and "the sum of its parts" in said
    assert medians[0] == pytest.approx(medians[1], rel=0.05)
