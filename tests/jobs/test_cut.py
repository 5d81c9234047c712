from uuid import UUID

import pyarrow as pa
import pytest

import fivecc
from support.cli import EXAMPLE_EDGES, EXAMPLE_NODES, cli


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("result")
    fivecc.decompose(EXAMPLE_EDGES, EXAMPLE_NODES).save(path)
    return path


@pytest.mark.parametrize(
    ("other", "paths", "edges", "text"),
    [
        ("valley-depot", 0, None, "not connected"),
        ("island-village", 1, [36], "36   island-landing   harbour-docks"),
        ("harbour-docks", 4, [15, 16, 17, 18], "remove these 4 edges. That cuts off 7 nodes"),
        ("core-west", 5, None, "5 or more"),
        ("datacentre", 5, None, "the same node"),
    ],
)
def test_each_kind_of_answer(folder, other, paths, edges, text):
    assert text in cli("cut", folder, "datacentre", other).out
    answer = cli("cut", folder, "datacentre", other, "--json").json
    assert (answer["connectivity"], answer["or_more"]) == (paths, paths == 5)
    assert (answer["cut"] and sorted(edge["edge"] for edge in answer["cut"]["edges"])) == edges


@pytest.mark.parametrize(
    ("keys", "texts"),
    [
        (pa.array([-4, 2**62]), ["-4", str(2**62)]),
        (pa.array(["007", "7"]), ["007", "7"]),
        (pa.array([b"\0", b"\xff"]), ["00", "ff"]),
        (pa.array([bytes(16), b"\1" * 16], pa.uuid()), [str(UUID(int=0)), "01" * 16]),
    ],
)
def test_keys_are_read_in_the_graphs_type(tmp_path, keys, texts):
    fivecc.decompose(pa.table({"source": keys[:1], "target": keys[1:]})).save(tmp_path)
    assert cli("cut", "--json", tmp_path, "--", *texts).json["connectivity"] == 1
    unknown = cli("cut", tmp_path, texts[1], "nobody")
    assert unknown.code == 2 and "'nobody'" in unknown.err


def test_a_folder_without_a_result(tmp_path):
    done = cli("cut", tmp_path, "a", "b")
    assert done.code == 2 and "No result in" in done.err
