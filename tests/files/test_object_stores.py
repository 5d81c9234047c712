"""S3 and GCS, through mock servers on loopback."""

import logging
import socket
import subprocess
import sys
import traceback
from datetime import timedelta
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import fs

from fivecc.connector.errors import InputError, StorageError
from fivecc.connector.files.locations import without_credentials
from support.reading import pairs, read

LOGIN = "DUMMYKEY:dummy/se+cret"


@pytest.fixture(scope="module", autouse=True)
def only_loopback():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_CONFIG_FILE", "/dev/null")
        patch.setenv("AWS_SHARED_CREDENTIALS_FILE", "/dev/null")
        for name in ("no_proxy", "NO_PROXY"):
            patch.setenv(name, "127.0.0.1")
        yield


def fill(filesystem):
    filesystem.create_dir("graphs")
    for part in (0, 1):
        table = pa.table({"src": [part], "dst": [part + 1]})
        pq.write_table(table, f"graphs/my edges/part-{part}.parquet", filesystem=filesystem)
    with filesystem.open_output_stream("graphs/edges.csv.gz") as stream:
        stream.write(b"src,dst\n0,1\n1,2\n")


@pytest.fixture(scope="module")
def s3():
    """The URI of a path in the bucket."""
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"127.0.0.1:{server.get_host_and_port()[1]}"
    store = {"endpoint_override": endpoint, "scheme": "http", "region": "us-east-1"}
    fill(fs.S3FileSystem(access_key="a", secret_key="b", allow_bucket_creation=True, **store))
    query = "&".join(f"{name}={value}" for name, value in store.items())
    yield lambda path: f"s3://{LOGIN}@graphs/{path}?{query}"
    server.stop()


@pytest.fixture(scope="module")
def gcs():
    """The emulator gets its own process: in a thread of this one, reads from it hang."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = f"gcp_storage_emulator start -H 127.0.0.1 --port {port} --default-bucket graphs -M -q"
    server = subprocess.Popen([sys.executable, "-m", *command.split()], stderr=subprocess.DEVNULL)
    endpoint = f"127.0.0.1:{port}"
    store = {"endpoint_override": endpoint, "scheme": "http", "retry_time_limit": timedelta(0, 30)}
    query = f"endpoint_override={endpoint}&scheme=http&retry_limit_seconds=2"
    try:
        fill(fs.GcsFileSystem(anonymous=True, **store))  # retries until the emulator is up
        yield lambda path: f"gs://anonymous@graphs/{path}?{query}"
    finally:
        server.terminate()
        server.wait()


@pytest.mark.parametrize("store", ["s3", "gcs"])
@pytest.mark.parametrize("path", ["edges.csv.gz", "my edges/", "*/part-*.parquet", "**/*.parquet"])
def test_file_folder_and_pattern(request, caplog, store, path):
    uri = request.getfixturevalue(store)(path)
    with caplog.at_level(logging.INFO, "fivecc"):
        assert pairs(read(uri)) == [(0, 1), (1, 2)]
    assert "://graphs/" in caplog.text
    assert "DUMMY" not in caplog.text.upper()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda uri: uri.replace("edges.csv.gz", "absent"),
        lambda uri: Path(uri.replace("edges.csv.gz", "absent")),
        lambda uri: uri.replace("s3://", "s4://"),
        lambda uri: uri + "&session_tokn=DUMMYTOKEN",
    ],
)
def test_errors_show_no_credentials(s3, spoil):
    with pytest.raises(InputError, match="://graphs/") as caught:
        read(spoil(s3("edges.csv.gz")))
    assert "DUMMY" not in "".join(traceback.format_exception(caught.value)).upper()


def test_a_refusal_is_a_storage_error(s3, monkeypatch):
    monkeypatch.setattr("moto.settings.INITIAL_NO_AUTH_ACTION_COUNT", 0)
    with pytest.raises(StorageError, match="s3://graphs/edges.csv.gz") as caught:
        read(s3("edges.csv.gz"))
    assert "DUMMY" not in "".join(traceback.format_exception(caught.value)).upper()


@pytest.mark.parametrize(
    ("location", "shown"),
    [
        ("s3://key:a/b?c@d@bucket/e.csv?token=t", "s3://bucket/e.csv"),
        ("s3://k:s@a/h.csv,s3://k:s@a/e.csv", "s3://a/h.csv,s3://a/e.csv"),
        ("s3://bucket/ann@home/e.csv", "s3://bucket/ann@home/e.csv"),
        ("data/part-?.csv", "data/part-?.csv"),
    ],
)
def test_without_credentials(location, shown):
    assert without_credentials(location) == shown
