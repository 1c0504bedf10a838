"""Downloads, against a server of our own on loopback."""

import hashlib
import json

import pytest
from support.server import Answer, publisher
from support.simulated import long_file
from support.workflow import snakemake

from casecast.errors import CasecastError
from casecast.workflow import download as downloading
from casecast.workflow.download import download
from casecast.workflow.sources import Source

GOOD = b"date,cases,deaths\n2021-01-01,5,0\n2021-01-02,7,1\n"
NEWER = GOOD + b"2021-01-03,9,0\n"


def source(server, **fields):
    return Source("Publisher", "CC0", "cases.csv", server.address, **fields)


def test_a_good_file_is_stored_with_a_receipt(tmp_path, capsys):
    digest = hashlib.sha256(GOOD).hexdigest()
    with publisher(Answer(GOOD)) as server:
        assert download(source(server, sha256=digest), tmp_path / "cases.csv")
    assert (tmp_path / "cases.csv").read_bytes() == GOOD
    assert downloading.read_receipt(tmp_path / "cases.csv")["sha256"] == digest
    assert f"{len(GOOD)}/{len(GOOD)} bytes" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("answer", "fields", "cause"),
    [
        (Answer(b"gone", 404), {}, "404 Not Found"),
        (Answer(b"gone", 404), {"may_be_absent": True}, "404 Not Found"),
        (Answer(b"busy", 503), {}, r"503 Service Unavailable \(3 attempts\)"),
        (Answer(b"\n<!DOCTYPE html><html>Oops, sorry</html>"), {}, "a web page"),
        (Answer(b'{"error": "no such data set"}'), {}, "a JSON message.*no such data set"),
        (Answer(b"Too many requests"), {}, "a message in place of a table"),
        (Answer(b""), {}, "an empty file"),
        (Answer(NEWER[:-20], promised=len(NEWER)), {}, "cut off"),
        (Answer(NEWER[:-4]), {}, "cut off in its last line"),
        (Answer(NEWER), {"sha256": "0" * 64}, "SHA-256 is [0-9a-f]{64}, where 0{64}"),
        (Answer(NEWER, promised=3 * 2**30), {}, "cut off|larger than the limit"),
    ],
)
def test_a_bad_download_is_refused_and_the_good_copy_stays(tmp_path, answer, fields, cause):
    path = tmp_path / "cases.csv"
    path.write_bytes(GOOD)
    with publisher(answer) as server, pytest.raises(CasecastError, match=f"({cause}).*earlier copy is kept"):
        download(source(server, **fields), path, pause=0)
    assert path.read_bytes() == GOOD
    assert list(tmp_path.iterdir()) == [path]


def test_a_download_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(downloading, "LARGEST_DOWNLOAD", 10)
    with publisher(Answer(GOOD)) as server, pytest.raises(CasecastError, match="larger than the limit"):
        download(source(server), tmp_path / "cases.csv")


def test_passing_faults_are_retried(tmp_path):
    with publisher(Answer(status=503), Answer(GOOD[:9], promised=len(GOOD)), Answer(GOOD)) as server:
        download(source(server), tmp_path / "cases.csv", pause=0)
    assert (tmp_path / "cases.csv").read_bytes() == GOOD


@pytest.mark.parametrize(("etag", "second_status"), [(True, 304), (False, 200)])
def test_an_unchanged_file_keeps_its_time_stamp(tmp_path, etag, second_status):
    path = tmp_path / "cases.csv"
    with publisher(Answer(GOOD, etag=etag), Answer(GOOD, etag=etag), Answer(NEWER)) as server:
        download(source(server), path)
        stamp = path.stat().st_mtime_ns
        assert not download(source(server), path)
        assert (server.statuses[-1], path.stat().st_mtime_ns) == (second_status, stamp)
        assert download(source(server), path)
    assert path.read_bytes() == NEWER


@pytest.mark.workflow
def test_following_a_live_source(tmp_path):
    table = long_file(["North", "South"])
    with publisher(Answer(table.to_csv(index=False).encode())) as server:
        config = {
            "download": True,
            "sources": {"owid": {"url": server.address}},
            "cases": {"source": "owid"},
            "places": ["North", "South"],
            "window": {"end": "last"},
            "models": ["naive"],
            "outputs": [],
        }
        snakemake(tmp_path, config=config)
        (record,) = json.loads((tmp_path / "results/provenance.json").read_text())["inputs"]
        assert (record["url"], record["sha256"]) == (
            server.address,
            hashlib.sha256(server.answers[0].body).hexdigest(),
        )

        assert "is unchanged" in snakemake(tmp_path, "refresh").output
        assert server.statuses == [200, 304]
        assert snakemake(tmp_path).jobs == []

        table.loc[len(table)] = ["South", table["date"].max() + (table["date"][1] - table["date"][0]), 900]
        server.answers = [Answer(good := table.to_csv(index=False).encode())]
        assert "has changed" in snakemake(tmp_path, "refresh").output
        assert [job for job in snakemake(tmp_path).jobs if "fit_model" in job] == ["fit_model South naive"]
        assert ",2021-03-12," in (tmp_path / "results/scores.csv").read_text()

        server.answers = [Answer(b"<html>Down for maintenance</html>")]
        failed = snakemake(tmp_path, "download", "--forcerun", "download_file", check=False)
        assert failed.code and "a web page" in failed.errors[0]
        assert (tmp_path / "resources/compact.csv").read_bytes() == good

        # Without leave to use the network, even a forced rerun asks nothing of it.
        asked = len(server.statuses)
        snakemake(tmp_path, "download", "--forceall", "--config", "download=false")
        assert (
            "needs the network"
            in snakemake(tmp_path, "refresh", "--config", "download=false", check=False).errors[0]
        )
        assert len(server.statuses) == asked
