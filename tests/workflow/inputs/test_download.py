"""Downloads, against a server of our own on loopback."""

import bz2
import gzip
import hashlib
import io
import json
import lzma
import shutil
import ssl
import subprocess
import time
import zipfile
from dataclasses import replace
from email.utils import formatdate

import pytest
from support.server import Answer, publisher
from support.simulated import long_file
from support.workflow import snakemake

from casecast.errors import CasecastError
from casecast.paths import BUNDLED
from casecast.workflow.config import load_config
from casecast.workflow.inputs import download as downloading
from casecast.workflow.inputs import integrity
from casecast.workflow.inputs.download import download
from casecast.workflow.inputs.sources import Source, Sources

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
        (Answer(NEWER[:-1], length=False), {}, "looks cut off"),
        (Answer(GOOD[:-15], length=False), {}, "looks cut off"),
        (Answer(gzip.compress(NEWER)[:-9], headers={"Content-Encoding": "gzip"}), {}, "cut off"),
        (Answer(status=202), {}, "it is preparing the file"),
        (Answer(status=429, headers={"Retry-After": "3600"}), {}, "asks to wait 3,600 s"),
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


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def zipped(stream):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("cases.csv", GOOD)


KINDS = {
    "a.csv.gz": lambda: gzip.compress(GOOD),
    "gzip under another name.csv": lambda: gzip.compress(GOOD),
    "a.csv.bz2": lambda: bz2.compress(GOOD),
    "a.csv.xz": lambda: lzma.compress(GOOD),
    "a.zip": lambda: written(zipped),
    "a.xlsx": lambda: written(long_file(["A"]).to_excel),
    "a.parquet": lambda: written(long_file(["A"]).to_parquet),
    "a.geojson": (BUNDLED / "irish_counties.geojson").read_bytes,
    "a.tif": (BUNDLED / "ireland_towns_1km.tif").read_bytes,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", KINDS)
def test_a_file_of_any_kind_that_is_cut_anywhere_leaves_the_good_copy(tmp_path, name):
    whole, path = KINDS[name]().rstrip(b"\n") if "json" in name else KINDS[name](), tmp_path / name
    with publisher(Answer(whole, etag=False)) as server:
        download(source(server), path)
        for kept in [*range(1, len(whole), len(whole) // 6), len(whole) - 1]:
            server.answers = [Answer(whole[:kept], etag=False)]
            with pytest.raises(CasecastError, match="earlier copy is kept"):
                download(source(server), path, pause=0)
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    "table",
    [
        GOOD[:-1],
        GOOD.replace(b",", b";"),
        GOOD.replace(b"\n", b"\r"),
        GOOD.decode().encode("utf-16"),
        b'date,"cases, new"\n2021-01-01,5',
    ],
)
def test_a_whole_table_is_taken_however_it_was_saved_and_sent(tmp_path, table):
    for answer in (
        Answer(table, length=False),
        Answer(gzip.compress(table), headers={"Content-Encoding": "gzip"}),
    ):
        with publisher(answer) as server:
            download(source(server), tmp_path / "cases.csv")
        assert (tmp_path / "cases.csv").read_bytes() == table


def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(integrity, "LARGEST_UNPACKED", 10)
    for body in (gzip.compress(GOOD), written(zipped)):
        with publisher(Answer(body)) as server, pytest.raises(CasecastError, match="unpacks to more than"):
            download(source(server), tmp_path / "cases.csv")


def test_the_wait_is_what_the_server_asks_for(tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "sleep", waits.append)
    later = formatdate(time.time() + 40, usegmt=True)
    asks = [(429, "7"), (503, later), (202, "20"), (202, "soon")]
    with publisher(
        *(Answer(status=s, headers={"Retry-After": ask}) for s, ask in asks), Answer(GOOD)
    ) as server:
        assert download(source(server), tmp_path / "cases.csv")
    assert waits == [7, pytest.approx(40, abs=5), 20, 4]


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_an_untrusted_certificate_is_named_and_its_remedy_works(tmp_path, monkeypatch):
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out certificate"
    names = "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(f"{make} {names}".split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    with publisher(Answer(GOOD), tls=tls) as server:
        with pytest.raises(
            CasecastError, match=r"TLS certificate is not trusted \(self.signed.*REQUESTS_CA_BUNDLE"
        ):
            download(source(server), tmp_path / "cases.csv")
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "certificate"))
        assert download(source(server), tmp_path / "cases.csv")


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_wants_a_login_is_named_and_asked_once(tmp_path, monkeypatch, scheme):
    with publisher(Answer(status=407)) as proxy, publisher(Answer(GOOD)) as server:
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv(
            f"{scheme}_proxy", proxy.address.replace("//", "//me:secret@").removesuffix("/file")
        )
        wanted = replace(source(server), url=server.address.replace("http", scheme))
        with pytest.raises(CasecastError, match=r"your proxy asks for a login \(407\)") as refusal:
            download(wanted, tmp_path / "cases.csv")
    assert proxy.statuses == [407] and "secret" not in str(refusal.value)


def test_a_source_states_its_revision_only_while_it_is_that_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def revision(**config):
        return Sources(load_config(config, tmp_path)).choose("jhu").revision

    assert "2021-03-07" in revision()
    assert "2023-03-09; not the thesis's" in revision(download=True)
    elsewhere = {"url": "http://127.0.0.1/copy"}
    assert revision(download=True, sources={"jhu": elsewhere}) == revision(download=True)
    assert "unknown" in revision(download=True, sources={"jhu": {**elsewhere, "sha256": None}})
    (tmp_path / "time_series_covid19_confirmed_global.csv").write_bytes(GOOD)
    assert "unknown" in revision(mirror=".")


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
        assert "Reports of 'North' are missing" in snakemake(tmp_path).output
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
