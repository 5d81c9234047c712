"""Names propose a reading, and it is taken only if the values do not object."""

import re
import shlex

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fivecc.connector.errors import InputError
from support.cli import cli
from support.reading import pairs, read

PATH = [(11, 12), (12, 13), (13, 14)]


def with_ends(header):
    """The columns marked * hold the ends, and the others hold words."""
    names = header.split(",")
    rows = []
    for number, edge in enumerate(PATH):
        ends = iter(edge)
        cells = (
            str(next(ends)) if "*" in name else f"w{number}x{i}" for i, name in enumerate(names)
        )
        rows.append(",".join(cells) + "\n")
    return header.replace("*", "") + "\n" + "".join(rows)


@pytest.mark.parametrize(
    "header",
    [
        "name,*bus0,*bus1",
        "UID,*From Bus,*To Bus",
        "*station1,*station2,line",
        "*side_a_device,side_a_name,*side_b_device,side_b_name",
        "circuit,*A End,*Z End",
        "pipe,*Upstream,*Downstream",
        "pipe,*US_MH,*DS_MH,US_INVERT,DS_INVERT",
        "*fbus,*tbus,r",
        "*hv_bus,*lv_bus,std_type",
        "*FNODE_,*TNODE_,road",
        "type,*nameOrig,*nameDest",
        "*from_stop_id,*to_stop_id,from_stop_name,to_stop_name",
        "*start station id,*end station id,start time,end time",
        "l_id,*v_id_1,*v_id_2",
        "*Account,*Account,From Bank,To Bank",
        "*Person1Id,*Person2Id,since",
        "*Source.id,*Target.id,x",
        "*a.id,*b.id",
    ],
)
def test_ends_by_the_shape_of_their_names(save, caplog, header):
    assert pairs(read(save(with_ends(header)))) == PATH
    assert not caplog.records or caplog.records[-1].levelname == "INFO"


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("name,bus0,bus1\nL1,bus 1,bus 2\nL2,bus 2,bus 3\n", ("bus 1", "bus 2")),
        ("station1,station2\nBank,Oval\nOval,Angel\n", ("Bank", "Oval")),
        ("bus1,bus2\nbus3,bus4\n", ("bus1", "bus2")),
        ("bus1 bus4\nbus2 bus3\n", ("bus1", "bus4")),
        ("from_bus,to_bus,Owner.id,Zone.id\n1,2,3,4\n", (1, 2)),
        ("from_city,to_city,km\nRome,Oslo,1\nOslo,Bern,2\n", ("Rome", "Oslo")),
        ("bus0,bus1,bus2\n1,2,\n2,3,\n", (1, 2)),
        ("id,start,end,lanes\n1,1,2,1\n2,2,3,2\n", (1, 2)),
        ("start,end,x,y\n1,2,0,5\n2,3,5,7\n1,3,7,0\n", (1, 2)),
        ("start,end,start_name,end_name\n1,2,a,b\n2,3,b,c\n", (1, 2)),
        ("bus0,bus1,start,end\n1,2,2020-01-01,2020-01-02\n2,3,2020-01-02,2021-01-01\n", (1, 2)),
        ("account_id,counterparty_id,start,end\n5,6,1,1\n6,7,2,2\n", (5, 6)),
        ("1 100 5\n2 101 1\n5 100 2\n", (1, 100)),
    ],
)
def test_the_values_agree(save, text, first):
    assert pairs(read(save(text)))[0] == first


@pytest.mark.parametrize(
    "text",
    [
        "acct,peer_acct,start,end\n11,12,1,1\n12,13,1,1\n13,14,2,2\n",
        "acct,peer_acct,start,end\n11,12,1,4\n12,13,1,3\n13,14,2,4\n",
        "who,whom,start,end\n11,12,1999,2004\n12,13,2001,2003\n13,14,2002,2004\n",
        "who,whom,from,to\n11,12,1/2/2020,3/2/2020\n12,13,1/2/2020,4/2/2020\n13,14,2/2/2020,\n",
        "x 11 12\nx 12 13\nx 13 14\n",
        "L1,11,12\nL2,12,13\nL3,13,14\n",
        "2024-01-01,11,12\n2024-01-01,12,13\n2024-01-02,13,14\n",
        "11 -- 12\n12 -- 13\n13 -- 14\n",
    ],
)
def test_the_values_object_and_suggest_the_ends(save, text):
    path = save(text)
    with pytest.raises(InputError, match="values suggest") as refusal:
        read(path)
    _, source, _, target = shlex.split(re.search(r"suggest (.*)\.$", str(refusal.value))[1])
    assert pairs(read(path, source=source, target=target)) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "name,x1,x2\na,1,2\nb,2,3\n",
        "name,foo1,foo2\n1,10,20\n2,30,40\n",
        "bus0,bus1,bus2\n1,2,3\n2,3,4\n",
        "from_bus,to_bus,from_station,to_station\n1,2,3,4\n",
        "who,whom,mood1,mood2\n1,2,1,2\n2,3,2,1\n3,4,1,2\n",
        "to_id,foo\n1,2\n",
        "bus,km\n1,2\n",
        "east,north\n1.5,2.25\n3.5,4.75\n",
        "1.5 2.25\n3.5 4.75\n",
        "0,0,1\n0,0,1\n1,1,0\n0,0,1\n1,0,0\n",
    ],
)
def test_without_evidence_it_asks(save, text):
    with pytest.raises(InputError, match="--source and --target"):
        read(save(text))


@pytest.mark.parametrize("make", [pa.table, pd.DataFrame, pl.LazyFrame, "parquet"])
def test_typed_tables_give_evidence_too(tmp_path, make):
    def table(columns):
        if make != "parquet":
            return make(columns)
        pq.write_table(pa.table(columns), tmp_path / "e.parquet")
        return tmp_path / "e.parquet"

    columns = {"v1": [1, 2], "v2": [2, 3], "tags": [["a"], []]}
    assert pairs(read(table(columns))) == [(1, 2), (2, 3)]
    with pytest.raises(InputError, match="equal in most rows"):
        read(table(columns | {"start": [1, 2], "end": [1, 2]}))


def test_labelled_ids_are_id_spaces(save):
    edges = save("since|Person.id|Place.id\n2001|1|1\n")
    assert pairs(read(edges)) == [("Person:1", "Place:1")]
    nodes = [save("id|name\n1|a\n2|b\n", f"{label}_0_0.csv") for label in ("person", "place")]
    assert len(read(edges, nodes).keys) == 4
    assert pairs(read(save("Person.id|Person.id\n1|2\n"))) == [(1, 2)]


def test_two_kinds_of_node_that_share_numbers(save, caplog):
    path = save("user_id,film_id\n1,1\n1,2\n")
    assert len(read(path).keys) == 2 and "--bipartite" in caplog.text
    assert cli("run", path, "--bipartite", "--strict", "--json").json["nodes"] == 3
    rated = save("user_id,film_id,stars\n1,1,5\n1,2,4\n")
    assert "--bipartite" in cli("run", rated, "--source", 1, "--target", 2).err


@pytest.mark.parametrize(
    ("text", "name", "nodes", "edges"),
    [
        ("5 2\n2 1\n3 1\n", "e.mtx", 5, 2),
        ("% note\n5 5 2\n2 1\n3 1\n", "e.txt", 5, 2),
        ("5 5 2\n2 1 7\n3 1 7\n", "e.txt", 5, 2),
        ("4,12\n" + "0,1\n" * 12, "e.csv", 4, 12),
        ("2 1\n3 1\n4 3\n", "e.mtx", 4, 3),
    ],
)
def test_a_size_line_is_no_edge(save, caplog, text, name, nodes, edges):
    graph = read(save(text, name))
    assert (len(graph.keys), len(graph.source), caplog.text) == (nodes, edges, "")


def test_a_key_with_a_space_is_not_two_sizes(save):
    assert pairs(read(save("3,2 3\n1,2 3\n"), header=False)) == [("3", "2 3"), ("1", "2 3")]
    assert len(read(save("3,2 3\n1,2 3\n")).source) == 2


def test_a_line_that_may_be_either(save, caplog):
    assert len(read(save("5 2\n2 1\n3 1\n")).source) == 3 and ".mtx" in caplog.text
    with pytest.raises(InputError, match="declares 9 entries but holds 2"):
        read(save("5 9\n2 1\n3 1\n", "e.mtx"))


def test_any_column_by_its_number(save):
    edges = save("Site,Site,Site,n\n9,1,2,2\n9,2,3,0\n")
    nodes = save("x,code,load\na,1,5\nb,2,6\nc,3,7\n", "n.csv")
    with pytest.raises(InputError, match=r"by its number \(1 or 2 or 3\)"):
        read(edges, source="Site", target="n")
    flags = "--source 2 --target 3 --multiplicity 4 --node-column 2 --weight 3 --where 1=9".split()
    summary = cli("run", edges, "--nodes", nodes, *flags, "--json").json
    assert (summary["edges_used"], summary["largest_component"]["2"]) == (1, 2)
    frame = pd.DataFrame([[5, 6, 7]])
    assert pairs(read(frame, source=1, target=2)) == [(6, 7)]
    with pytest.raises(InputError, match="no column '3'"):
        read(frame, source=1, target=3)


@pytest.mark.parametrize("engine", ["memory", "stream"])
def test_an_index_that_pandas_stores_as_a_range(tmp_path, engine):
    edges = pd.DataFrame({"to_id": [12, 13, 14], "km": 7}, pd.RangeIndex(11, 14, name="from_id"))
    nodes = pd.DataFrame({"name": [*"abcde"]}, pd.RangeIndex(14, 9, -1, name="id"))
    edges.to_parquet(tmp_path / "e.parquet", row_group_size=2)
    nodes.to_parquet(tmp_path / "n.parquet")
    assert pq.read_schema(tmp_path / "e.parquet").names == ["to_id", "km"]
    flags = ["--nodes", tmp_path / "n.parquet", "--engine", engine, "--json"]
    summary = cli("run", tmp_path / "e.parquet", *flags).json
    assert (summary["nodes"], summary["largest_component"]["1"]) == (5, 4)
    assert pairs(read(pa.Table.from_pandas(edges))) == PATH
    with pytest.raises(InputError, match="--source and --target"):
        read(pa.Table.from_pandas(edges)[1:])
    numbered = pd.DataFrame(PATH, pd.RangeIndex(3, name="id"), ["who", "whom"])
    assert pairs(read(pa.Table.from_pandas(numbered), edge_id="id")) == PATH
