import json

import fivecc as library
from support.cli import EXAMPLE_EDGES

EDGES_WITH_ONE_NAME = (
    "MATCH (a:Site)-[:CABLE]->(b) RETURN a AS source, b AS target, 'cable' AS edge"
)


def test_a_written_result_verifies_until_the_graph_changes(network, enrich, fivecc, tmp_path):
    network.load([("a", "b")], label="Other", kind="ROAD")
    assert enrich("--type", "CABLE", "--k", 7, "--out", tmp_path).code == 0
    top = "MATCH (n:Site {name: 'core-west'}) RETURN n.edgeComponent7"
    assert network.value(top) == "core-east"
    before = network.contents(), network.record()
    assert fivecc("verify", network.uri, tmp_path).summary["nodes_checked_by_flows"] == 18
    assert (network.contents(), network.record()) == before

    # The same two ends, but another element id.
    network.query("MATCH (a)-[r:CABLE]->(b {name: 'lighthouse'}) CREATE (a)-[:CABLE]->(b) DELETE r")
    outcome = fivecc("verify", network.uri, tmp_path)
    [fault] = json.loads(outcome.out)["faults"]
    assert (outcome.code, fault["check"], fault["nodes"]) == (1, "witnesses", ["lighthouse"])


def test_the_runs_selection_is_used_again(network):
    for options in [{}, {"parallel": "merge"}, {"query": EDGES_WITH_ONE_NAME, "key": "Site.name"}]:
        report = library.verify(network.uri, library.decompose_neo4j(**options))
        assert report.faults == [] and report.witnesses_checked, options


def test_a_source_of_the_other_kind_is_refused(network, fivecc, tmp_path):
    library.decompose_neo4j().save(tmp_path)
    assert "from Neo4j" in fivecc("verify", EXAMPLE_EDGES, tmp_path).error(2)
    library.decompose(EXAMPLE_EDGES).save(tmp_path)
    assert "from a table" in fivecc("verify", network.uri, tmp_path).error(2)
