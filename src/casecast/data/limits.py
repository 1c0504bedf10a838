"""The most that one input may hold. Each limit is far above any published file of cases."""

from typing import SupportsFloat

from casecast.errors import CasecastError

BYTES = 1_000_000_000  # packed or unpacked
WORKBOOK_BYTES = 400_000_000  # unpacked; a sheet is held in memory whole
WORKBOOK_CELLS = 30_000_000
LINE_BYTES = 1_000_000
ROWS = 10_000_000
COLUMNS = 60_000  # of a Parquet file, JSON or a DataFrame
CELLS = 100_000_000  # in the columns that are read
# JSON is held in memory whole, at up to ten times its size.
JSON_BYTES, JSON_RECORDS, JSON_VALUES, JSON_DEPTH = 200_000_000, 2_000_000, 12_000_000, 20
GROUPS = 500
PLACES = 20_000
DAYS = 55_000  # 150 years
PLACE_DAYS = 50_000_000
VINTAGE_DAYS = 200_000_000  # over all vintages and places
COUNT = 1e15  # whole numbers are exact in a float up to 9e15


def within(
    amount: SupportsFloat, limit: float, what: str, advice: str = "Split it, or keep only what you need."
) -> None:
    if float(amount) > limit:
        raise CasecastError(f"It is past the limit of {limit:,.0f} {what}. {advice}")
