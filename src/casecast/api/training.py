"""`casecast.train`."""

from pathlib import Path
from typing import Any

import pandas as pd

from casecast.api.data import listed, require_not_inputs
from casecast.api.methods import as_date
from casecast.data.options import ReadOptions
from casecast.errors import CasecastError
from casecast.files import PathLike, atomic
from casecast.forecasting.options import TrainOptions, takes


@takes(TrainOptions)
def train(archive: PathLike | pd.DataFrame | list[PathLike | pd.DataFrame], **keywords: Any) -> Path:
    """Train the net of `learned` and `ensemble` on your own archive. It needs the extra `training`.

    Parameters
    ----------
    archive : path, list of paths or DataFrame
        With the columns source, disease, location, step, kind, date and value.
    **keywords

    Returns
    -------
    Path
        The file of weights, for a model's setting `weights`.

    Raises
    ------
    CasecastError
        Before any training, if the archive is faulty or too small, or PyTorch is missing.

    Examples
    --------
    >>> import casecast
    >>> casecast.train("archive.csv", until="2025-06-30", output="ours.npz")
    Traceback (most recent call last):
    casecast.errors.CasecastError: archive.csv: There is no such file.
    """
    from casecast.models.learned.training import corpus, schedule

    options, files = TrainOptions.of(keywords), listed(archive)
    require_not_inputs([options.output], [one for one in files if not isinstance(one, pd.DataFrame)])
    reading = {key: keywords[key] for key in keywords.keys() & vars(ReadOptions()).keys()}
    if (until := as_date(options.until)) is None or not files:
        raise CasecastError("Give an archive, and a date for `until`.")
    with atomic(options.output) as scratch:  # which refuses now what could not be written later
        table = corpus.read_corpus(files, ReadOptions(**reading, date_column="date"))
        schedule.train(table, until, options.seed, options.effort, listed(options.favour)).save(scratch)
    return Path(options.output)
