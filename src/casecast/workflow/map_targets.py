"""Which maps a run can make, and where they go. The workflow reads this on every start, so it stays light."""

from collections.abc import Sequence

from casecast.files import slug

COUNTIES = {
    "total": "results/figures/maps/counties_total.pdf",
    "fortnight": "results/figures/maps/counties_14_days.pdf",
    "numbers": "results/maps/counties.csv",
    "exhibits": "results/maps/counties.exhibits.json",
}
WORLD = {
    "curve": "results/figures/world/daily.pdf",
    "world": "results/figures/maps/world.pdf",
    "europe": "results/figures/maps/europe.pdf",
    "numbers": "results/maps/countries.csv",
    "daily": "results/maps/world_daily.csv",
    "exhibits": "results/maps/world.exhibits.json",
}
GROWTH = {"map": "results/figures/maps/growth.pdf", "exhibits": "results/maps/growth.exhibits.json"}

# The thesis's versions are drawn with the others, and gathered into results/thesis when that is asked for.
_THESIS_FOLDER = "results/maps/thesis"
_HALF_PAGE, _WHOLE_PAGE = 69, 141  # mm

# The thesis's version of a figure, and its width, by the figure's path.
ThesisPaths = dict[str, tuple[str, int]]

THESIS_COUNTIES: ThesisPaths = {
    COUNTIES["total"]: (f"{_THESIS_FOLDER}/county-rep.pdf", _HALF_PAGE),
    COUNTIES["fortnight"]: (f"{_THESIS_FOLDER}/county-fourteendaycases.pdf", _HALF_PAGE),
}
_THESIS_PAIRS = {"Italy": "Ita", "Netherlands": "Nl", "United Kingdom": "UK", "United States": "US"}
_ALL_COMPARED = "results/figures/world/compare.pdf"


def comparisons(countries: Sequence[str]) -> dict[str, list[str]]:
    """The countries in each comparison, by the figure's path."""
    pairs = {_pair_path(countries[0], other): [countries[0], other] for other in countries[1:]}
    return {**pairs, _ALL_COMPARED: list(countries)} if len(countries) > 2 else pairs


def thesis_world(countries: Sequence[str]) -> ThesisPaths:
    names = {
        WORLD["curve"]: ("WorldTotal-xn", _WHOLE_PAGE),
        WORLD["world"]: ("world-blank", _WHOLE_PAGE),
        WORLD["europe"]: ("world-europe", _WHOLE_PAGE),
        _ALL_COMPARED: ("compare-all", _WHOLE_PAGE),
        **{
            _pair_path("Ireland", name): (f"compare-Ire{end}", _HALF_PAGE)
            for name, end in _THESIS_PAIRS.items()
        },
    }
    drawn = {*WORLD.values(), *comparisons(countries)}
    return {
        path: (f"{_THESIS_FOLDER}/{name}.pdf", width)
        for path, (name, width) in names.items()
        if path in drawn
    }


def _pair_path(first: str, second: str) -> str:
    return f"results/figures/world/compare-{slug(first)}-{slug(second)}.pdf"
