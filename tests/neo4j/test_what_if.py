"""Failure scenarios on a graph in the database."""


def test_relationships_fail_by_element_id(network, fivecc, tmp_path):
    only_cable = network.value("MATCH (:Site {name: 'lighthouse'})-[r]-() RETURN elementId(r)")
    scenarios = tmp_path / "scenarios.csv"
    scenarios.write_text(
        f"a,b,failed\ndatacentre,lighthouse,{only_cable}\ndatacentre,island-village,{only_cable}\n"
    )
    before = network.contents()
    answers = fivecc("what-if", network.uri, scenarios, "--key", "Site.name").summary["answers"]
    assert [row["connected"] for row in answers] == [False, True]
    assert network.contents() == before
