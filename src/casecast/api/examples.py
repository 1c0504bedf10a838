"""`casecast.example`."""

import logging
from pathlib import Path

from casecast.data.examples import EXAMPLES
from casecast.errors import did_you_mean
from casecast.files import PathLike, write_text
from casecast.settings import require

log = logging.getLogger(__name__)


def example(name: str, output: PathLike | None = None) -> Path:
    """Write a file of example data, which needs no network.

    Parameters
    ----------
    name : {"flu", "visits", "countries", "thesis"}
        `flu` is simulated weekly cases in six regions, with late reports. `visits` is the same epidemic's
        share of emergency visits. `countries` is simulated daily cases in two countries. `thesis` is Johns
        Hopkins CSSE's COVID-19 cases in the three countries of Gibbons's thesis.
    output : path, optional
        The default is the name with `.csv`, in the current folder.

    Returns
    -------
    Path
        The file.

    Raises
    ------
    CasecastError
        If there is no such example, or another file is already at `output`.

    Examples
    --------
    >>> import casecast
    >>> casecast.load(casecast.example("thesis")).names
    ['Ireland', 'Italy', 'US']
    """
    require(name in EXAMPLES, f"There is no example {name!r}. {did_you_mean(name, EXAMPLES)}")
    path, text = Path(output or f"{name}.csv"), EXAMPLES[name].text()
    require(
        not path.is_file() or path.read_bytes() == text.encode(),
        f"{path} exists and holds something else. Move it, or name another file with --output.",
    )
    write_text(path, text)
    log.info("Wrote %s: %s.", path, EXAMPLES[name].description)
    return path
