from pathlib import Path

import pandas as pd
import pytest
from support.hubs import ROUND, write_hub

from casecast.cli import main


@pytest.fixture
def submit(tmp_path, capsys, monkeypatch):
    """Gives the file's cells and the notes, or None and the error."""
    monkeypatch.chdir(tmp_path)

    def run(data, *flags, tasks=None, target="wk inc hosp", round_=ROUND, model="naive"):
        if isinstance(data, pd.DataFrame):
            data.to_csv("cases.csv", index=False)
            data = "cases.csv"
        words = ["submit", data, "--tasks", tasks or write_hub(tmp_path), "--target", target]
        words += ["--round", round_, "--model-id", "Team-one", "--model", model, *flags]
        before = set(tmp_path.rglob("*Team-one.*"))
        code = main(list(map(str, words)))
        out, err = capsys.readouterr()
        if code:
            assert code == 2 and set(tmp_path.rglob("*Team-one.*")) == before
            return None, err.splitlines()[-1]
        path = Path(out.strip())
        assert path.with_suffix("") == Path("model-output", "Team-one", f"{round_}-Team-one")
        return (pd.read_csv(path, dtype=str) if path.suffix == ".csv" else pd.read_parquet(path)), err

    return run
