"""Files that pandas, SciPy and NetworkX write, and what they hold in memory, against brute force."""

import itertools
import os
from pathlib import Path

import demon_opt as demon
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("ignore::demon_opt.ReadingWarning")

CASES = Path(__file__).parents[2] / "tests" / "cases"
RNG = np.random.default_rng(0)
NAMES = list("gcbfaed")
COSTS = RNG.integers(10, 999, (7, 7)) / 4 * (1 - np.eye(7))
POINTS = RNG.random((7, 2)) * 500
Q = RNG.integers(-9, 9, (7, 7)) / 2
BITS = np.array(list(itertools.product([0, 1], repeat=7)))


def shortest(costs):
    return min(costs[[0, *rest], [*rest, 0]].sum() for rest in itertools.permutations(range(1, len(costs))))


def graph(names):
    made = nx.relabel_nodes(nx.gnm_random_graph(7, 13, seed=1), dict(enumerate(names)))
    nx.set_edge_attributes(made, {edge: 1.5 + at for at, edge in enumerate(made.edges)}, "weight")
    return made


def largest_cut(made, weight="weight"):
    return max(nx.cut_size(made, itertools.compress(made, bits), weight=weight) for bits in BITS)


def long_form(names):
    rows = [(names[a], names[b], COSTS[a, b]) for a, b in itertools.permutations(range(7), 2)]
    return pd.DataFrame(rows, columns=["origin", "destination", "minutes"])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("kicad.pos", 121.381239),
        ("eagle10.mnt", 138.990701),
        ("pandas_pts.csv", 121.381239),
        ("way.gpx", 923.242949),
        ("wkt.csv", 923.242949),
        ("osrm.json", 1792.5),
        ("nested_list.txt", 1792.5),
        ("r_m.csv", 1792.5),
        ("qgis_linear.csv", 1792.5),
        ("tri_blank.csv", 121.5),
        ("geom.tsp", 27194694),
        ("unit.tsp", 1),
        ("scipy.mtx", -12),
        ("zimpl.qs", -2),
        ("dense4.csv", -9),
        ("names.coo", -9),
        ("g.mtx", -5),
        ("g.col", -5),
        ("snap.txt", -5),
        ("nx.edgelist", -5),
        ("zero_based.txt", -5),
    ],
)
def test_a_file_tells_its_own_kind(name, value):
    problem = demon.read(CASES / name)
    found = demon.solve_tour(problem).length if isinstance(problem, demon.Route) else demon.solve_spins(problem).energy
    assert found == pytest.approx(value, abs=1e-6)


def test_doubt_and_faults_name_the_keyword(tmp_path):
    with pytest.warns(demon.ReadingWarning, match='metric="geo"') as caught:
        demon.read(CASES / "qgis_xyz.csv")
    assert caught[0].filename == __file__
    assert demon.solve_tour(demon.read(CASES / "qgis_xyz.csv", metric="geo")).length == pytest.approx(923.242949)
    assert demon.solve_spins(demon.read(CASES / "nohdr_spin.coo", vartype="spin")).energy == -10

    (path := tmp_path / "pairs.txt").write_text("a b 2\nb c 3\nc d 4\nd a 5\n")
    with pytest.raises(ValueError, match='kind="route" or kind="maxcut"'):
        demon.read(path)
    assert demon.solve_tour(demon.read(path, "route"), start="c").labels == list("cdab")
    with pytest.raises(ValueError, match="different kinds"):
        demon.read(path, "route", vartype="spin")
    path.write_text("x,y\n1,two\n")
    with pytest.raises(ValueError, match="line 2, column 2"):
        demon.read(path)


@pytest.mark.parametrize(("name", "length"), [("berlin52.tsp", 7542), ("att532.tsp", 27686), ("bays29.tsp", 2020)])
def test_tsplib_keeps_its_distances(name, length):
    if "DEMON_DATA" not in os.environ:
        pytest.skip("DEMON_DATA is not set")
    problem = demon.read(Path(os.environ["DEMON_DATA"]) / "tsplib" / name)
    assert length <= demon.solve_tour(problem, trials=3000).length <= 1.01 * length


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("names", [NAMES, range(7), range(101, 800, 100)])
def test_tables_that_pandas_writes(tmp_path, index, names):
    path, plane = tmp_path / "table.csv.gz", np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
    for frame, costs in [(long_form(names), COSTS), (pd.DataFrame(POINTS, names), plane)]:
        frame.to_csv(path, index=index)
        assert demon.solve_tour(demon.read(path, "route")).length == pytest.approx(shortest(costs))
    pd.DataFrame(COSTS, names, names).to_csv(path)
    tour = demon.solve_tour(demon.read(path))
    assert tour.length == shortest(COSTS) and tour.labels == [names[row] for row in tour.order]


@pytest.mark.parametrize("matrix", [Q, Q + Q.T, np.triu(Q)])
def test_matrices_that_scipy_numpy_and_pandas_write_or_hold(tmp_path, matrix):
    least, frame = ((BITS @ matrix) * BITS).sum(axis=1).min(), pd.DataFrame(matrix, NAMES, NAMES)
    scipy.io.mmwrite(tmp_path / "array.mtx", matrix)
    scipy.io.mmwrite(tmp_path / "sparse.mtx", sparse.coo_array(matrix))
    np.savetxt(tmp_path / "numpy.txt", matrix, header="a model")
    frame.to_csv(tmp_path / "pandas.csv")
    held = [sparse.csr_array(matrix), sparse.lil_matrix(matrix), frame[sorted(NAMES)], frame.stack().reset_index()]
    for model in [*map(demon.read, tmp_path.iterdir()), *held]:
        assert demon.solve_spins(model).energy == least

    values = pd.Series(demon.solve_spins(frame, clamps={"c": 1, "a": 0}).by_label)
    allowed = BITS[(BITS[:, 1] == 1) & (BITS[:, 4] == 0)]
    assert values @ frame @ values == ((allowed @ matrix) * allowed).sum(axis=1).min()


@pytest.mark.parametrize("names", [NAMES, range(7), [(at, 0) for at in range(7)]])
def test_graphs_that_networkx_writes_or_holds(tmp_path, names):
    made = graph(names)
    nx.write_edgelist(made, tmp_path / "attributes.gz")
    nx.write_weighted_edgelist(made, tmp_path / "weights")
    nx.to_pandas_edgelist(made).to_csv(tmp_path / "frame.csv")
    scipy.io.mmwrite(tmp_path / "adjacency.mtx", nx.to_scipy_sparse_array(made))
    np.savetxt(tmp_path / "dense", nx.to_numpy_array(made))
    for path in tmp_path.iterdir():
        assert demon.solve_spins(demon.read(path, "maxcut")).energy == -largest_cut(made), path.name
    nx.write_edgelist(made, tmp_path / "bare", data=False)
    assert demon.solve_spins(demon.read(tmp_path / "bare", "maxcut")).energy == -largest_cut(made, None)

    sides = demon.solve_spins(made).by_label
    assert nx.cut_size(made, [node for node in made if sides[node]], weight="weight") == largest_cut(made)
    assert demon.solve_spins(nx.to_scipy_sparse_array(made), domain="cut").energy == -largest_cut(made)


def test_routes_are_answered_in_their_own_labels():
    table = pd.DataFrame(COSTS, NAMES, NAMES)
    for held in [table[sorted(NAMES)], long_form(NAMES), nx.from_pandas_adjacency(table, nx.DiGraph)]:
        stops = demon.solve_tour(held, start="f").labels
        assert stops[0] == "f" and sum(table.loc[leg] for leg in itertools.pairwise([*stops, "f"])) == shortest(COSTS)
    assert demon.solve_tour(sparse.csr_array(COSTS)).length == shortest(COSTS)
    assert sorted(demon.solve_tour(long_form(range(7)), start=3).labels) == list(range(7))
    assert set(demon.solve_tour(nx.path_graph("abc")).forbidden_legs[0]) == {"a", "c"}

    places = pd.read_csv(CASES / "lonlat_cols.csv")
    for frame in [places, places.set_index("name")]:
        tour = demon.solve_tour(frame, start="C")
        assert tour.length == pytest.approx(923.242949) and tour.labels[0] == "C"
    with pytest.raises(ValueError, match="no label 'Z'"):
        demon.solve_tour(places, start="Z")


def test_a_frame_of_bare_numbers_is_still_an_array():
    for frame in [pd.DataFrame(POINTS), pd.DataFrame(COSTS[:3, :3]), pd.DataFrame(COSTS[:, :3], columns=list("pqr"))]:
        tour = demon.solve_tour(points=frame, start=1)
        assert tour.length == demon.solve_tour(points=frame.to_numpy()).length and tour.labels == tour.order.tolist()
