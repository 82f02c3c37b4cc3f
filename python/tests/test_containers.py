"""One problem gives one result, whatever holds it; and nothing in a container is dropped or changed."""

import io
import itertools
import os
import stat
from pathlib import Path

import demon_opt as demon
import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from demon_opt.dimod import DemonCQMSampler, DemonSampler

pytestmark = pytest.mark.filterwarnings(
    "ignore::demon_opt.ReadingWarning", "ignore::scipy.sparse.SparseEfficiencyWarning"
)
CASES = Path(__file__).parents[2] / "tests" / "cases"
FORMATS = ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]
COSTS = np.array([[0, 5, 1, 2], [5, 0, 2, 1], [1, 2, 0, 3], [2, 1, 3, 0]], float)


def tour(*given, **more):
    return demon.solve_tour(*given, trials=500, **more)


def spins(given, **more):
    return demon.solve_spins(given, trials=20_000, **more)


def through_csv(frame):
    return pd.read_csv(io.StringIO(frame.to_csv()), index_col=0)


def indexes(rng, size):
    yield list(range(size))
    yield list(range(1, size + 1))
    yield rng.permutation(size).tolist()
    yield (10 * rng.permutation(size) + 7).tolist()
    yield [f"Stop {letter}" for letter in "hgfedcba"[:size]]


def sparse_forms(table):
    for kind, name in itertools.product([sp.coo_array, sp.coo_matrix], FORMATS):
        yield kind(table).tobsr(blocksize=(2, 2)) if name == "bsr" else kind(table).asformat(name)


def square_frames(rng, table, labels):
    frame = pd.DataFrame(table, labels, labels)
    shuffled = frame.iloc[rng.permutation(len(table)), rng.permutation(len(table))]
    return [frame, shuffled, through_csv(shuffled), shuffled.convert_dtypes()]


def saved(frame, path, **how):
    frame.to_csv(path, **how)
    return path


@pytest.mark.parametrize("seed", range(6))
def test_a_table_of_costs_has_one_best_route(seed, tmp_path):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 120, (6, 6)) * (rng.random((6, 6)) < 0.7) * (1 - np.eye(6, dtype=int))
    costs[range(6), np.roll(range(6), 1)] = rng.integers(1, 120, 6)
    full = np.where(costs == 0, np.inf, costs)
    least = min(full[order, np.roll(order, -1)].sum() for order in itertools.permutations(range(6)))

    def check(found, labels):
        order = found.order if found.labels is None else [labels.index(label) for label in found.labels]
        assert found.length == least == full[order, np.roll(order, -1)].sum() and order[0] == 2

    for table in full, np.ma.masked_equal(costs.astype(np.int8), 0), list(np.ma.masked_equal(costs, 0)):
        check(tour(matrix=table, start=2), None)
    for table in sparse_forms(costs.astype(np.int8)):
        check(tour(table, start=2), list(range(6)))
    for labels in indexes(rng, 6):
        frames = square_frames(rng, np.where(costs == 0, np.nan, costs), labels)
        graph = nx.relabel_nodes(nx.from_numpy_array(costs, create_using=nx.DiGraph), dict(enumerate(labels)))
        legs = nx.to_pandas_edgelist(graph)[["weight", "target", "source"]]
        files = [saved(frames[1], tmp_path / "table.csv"), saved(legs, tmp_path / "legs.csv", index=False)]
        for given in *frames, graph, legs, *(demon.read(path, "route") for path in files):
            check(tour(given, start=labels[2]), labels)


@pytest.mark.parametrize("seed", range(4))
def test_points_have_one_best_route(seed, tmp_path):
    rng = np.random.default_rng(seed)
    points = rng.random((7, 2)).astype(np.float32)
    plain = tour(points, start=3, open=True)
    for labels, titles in itertools.product(indexes(rng, 7), [None, ["x", "y"], ["e", "n"]]):
        frame = pd.DataFrame(points, labels, titles)
        read = demon.read(saved(frame.astype(float), tmp_path / "points.csv", index_label="id"), "route")
        for given in frame, frame.convert_dtypes(), read, frame.rename_axis("id").reset_index():
            found = tour(given, start=labels[3], open=True)
            assert (found.length, found.labels) == (plain.length, [labels[row] for row in plain.order])
            again = demon.solve_tour(given, open=True, warm_start=found.labels, trials=0)
            assert again.length == plain.length


@pytest.mark.parametrize("domain", ["binary", "spin", "cut"])
@pytest.mark.parametrize("seed", range(3))
def test_a_model_has_one_least_energy(seed, domain, tmp_path):
    rng = np.random.default_rng(seed)
    weights = np.triu(rng.choice([-101, -7, -1, 1, 3, 127], (6, 6)), int(domain == "cut"))
    table = (weights + weights.T if domain == "cut" else weights).astype(np.int8)

    def energy(values):
        if domain == "cut":
            return -(weights * np.not_equal.outer(values, values)).sum()
        return values @ np.triu(weights, 1) @ values + weights.diagonal() @ values

    least = min(energy(np.array(values)) for values in itertools.product([-(domain == "spin"), 1], repeat=6))

    def check(given, labels):
        found = spins(given, **{} if isinstance(given, demon.Model) else {"domain": domain})
        assert found.energy == least == energy(np.array([found.by_label[label] for label in labels]))

    for given in table, table.tolist(), *sparse_forms(table):
        check(given, range(6))
    for labels in indexes(rng, 6):
        graph = nx.relabel_nodes(nx.from_numpy_array(weights), dict(enumerate(labels)))
        rows = nx.to_pandas_edgelist(graph)[["weight", "source", "target"]]
        mapping = {(i, j): weight for i, j, weight in graph.edges(data="weight")}
        frames = square_frames(rng, table, labels)
        how = {"kind": "maxcut"} if domain == "cut" else {"kind": "qubo", "vartype": domain}
        files = [saved(frames[1], tmp_path / "table.csv"), saved(rows, tmp_path / "rows.csv", index=False)]
        for given in *frames, graph, rows, mapping, *(demon.read(path, **how) for path in files):
            check(given, labels)


def test_no_row_is_dropped():
    stops = pd.DataFrame({"lat": [50, 51, np.nan, 50], "lon": [8, 9, np.nan, 9]}, ["Ada", "Bo", "LOST", "Cy"])
    for frame in stops, stops.set_axis(["a", "b"], axis=1), stops.set_axis([0, 1], axis=1):
        with pytest.raises(ValueError, match="'LOST'"):
            tour(frame)
    with pytest.raises(ValueError, match="beyond 90"):
        tour(stops.fillna(95))
    legs = pd.DataFrame({"from": ["# a", "NA", " "], "to": ["NA", " ", "# a"], "cost": [1, 2, 4]})
    assert tour(legs, start="NA").labels == ["NA", " ", "# a"]


def test_labels_win_over_rows():
    frame = pd.DataFrame({"x": [0, 5, 1, 3], "y": 0}, [1, 2, 3, 4])
    assert tour(frame, start=1, open=True).labels == [1, 3, 4, 2]
    assert tour(frame.set_axis(list("abcd")), start=1, open=True).labels == list("bdca")
    for index, complaint in ([1, 2, 3, 4], "no label 0"), ([0, 0, 1, 2], "several rows"):
        with pytest.raises(ValueError, match=complaint):
            tour(frame.set_axis(index), start=0)
    clamps = pd.Series([1, 0], ["b", "a"])
    assert spins({("a", "a"): -1, ("b", "b"): 1}, clamps=clamps).by_label == {"a": 0, "b": 1}


def test_titles_win_over_positions():
    assert tour(pd.DataFrame({"id": [7, 12, 31, 44], "e": [0, 3, 0, 3], "n": [0, 4, 4, 0]})).length == 14
    assert spins(through_csv(pd.DataFrame([[-1, 2, 0], [0, -1, 2], [0, 0, -1]]))).energy == -2
    assert spins(pd.DataFrame({"weight": [-1, -1, 2, -4], "u": [0, 1, 0, 2], "v": [0, 1, 1, 2]})).energy == -5
    assert spins(pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 0]}), domain="cut").energy == -2
    with pytest.raises(ValueError, match="any of"):
        spins(pd.DataFrame({"source": [0], "target": [1], "lanes": [2], "toll": [3]}), domain="cut")

    rng = np.random.default_rng(0)
    flows, distances, costs = (pd.DataFrame(rng.random((4, 4)), list("abcd"), list("abcd")) for _ in range(3))
    plain = demon.solve_qap(flows.to_numpy(), distances.to_numpy(), costs=costs.to_numpy())
    mixed = demon.solve_qap(flows[list("dacb")], distances[list("badc")], costs=costs.loc[list("cabd"), list("bcda")])
    assert (mixed.energy, mixed.assignment.tolist()) == (plain.energy, plain.assignment.tolist())


def test_a_gap_in_a_frame_of_costs_forbids_its_leg():
    gap = pd.DataFrame(COSTS, list("abcd"), list("abcd"))
    gap.loc["a", "b"] = None
    durations = gap.apply(lambda column: pd.to_timedelta(column, unit="s"))
    triangle = pd.DataFrame(np.where(np.triu(COSTS) > 0, COSTS, np.nan), list("abcd"), list("abcd"))
    assert [tour(frame).length for frame in (gap, durations, gap.convert_dtypes(), triangle)] == [6] * 4
    assert tour(matrix=durations.to_numpy()).length == 6


def test_a_mask_is_never_ignored():
    masked = np.ma.masked_equal([[-1.0, -9999], [0, 1]], -9999)
    for call in (
        lambda: tour(masked),
        lambda: spins(masked),
        lambda: spins(list(masked)),
        lambda: demon.solve_qap(masked, np.eye(2)),
        lambda: demon.solve_job([demon.Stroke(masked)]),
        lambda: demon.Model("binary", [[0, 0], [0, 1]], masked[0]),
        lambda: demon.ConstrainedModel(2, linear=masked[0]),
        lambda: demon.Machine(2, 1).train(np.ma.masked_equal([[0, 1]], 1)),
    ):
        with pytest.raises(ValueError, match="masked"):
            call()


def test_no_type_truncates():
    twice = sp.coo_array((np.array([-100, -100], np.int8), ([0, 0], [0, 0])))
    assert spins(twice).energy == -200
    for call in lambda: spins(np.eye(2) * 1j), lambda: tour(np.eye(4, 2) * 1j), lambda: tour(matrix=COSTS * 1j):
        with pytest.raises(ValueError, match="real"):
            call()


def test_a_small_table_is_not_taken_for_points():
    table = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
    for given in table, pd.DataFrame(table):
        with pytest.raises(ValueError, match="matrix= or points="):
            tour(given)
        assert (tour(matrix=given).length, tour(points=given).length) == pytest.approx((3, 3 * 146**0.5))
    assert tour([[0, 0], [3, 0]]).length == 6


def test_a_graph_is_weighed_as_networkx_does():
    roads = nx.complete_graph(4)
    assert tour(roads).length == 4
    nx.set_edge_attributes(roads, dict(zip(roads.edges, [9, 1, 2, 2, 1, 9], strict=True)), "length")
    assert [tour(roads, weight=weight).length for weight in ("length", None)] == [6, 4]
    assert tour(roads, weight=lambda u, v, edge: None if edge["length"] == 1 else edge["length"]).length == 22
    assert spins(roads, weight="length").energy == -22
    for solve, weight in itertools.product([tour, spins], ["weight", "lenght"]):
        with pytest.raises(ValueError, match="but it has 'length'"):
            solve(roads, weight=weight)

    model = dimod.BQM({"a": 1, "b": -2}, {"ab": -3}, 0.5, "SPIN")
    found, best = spins(dimod.to_networkx_graph(model)), dimod.ExactSolver().sample(model).first
    assert (found.energy, found.by_label) == (best.energy, best.sample)


@pytest.mark.parametrize(
    ("name", "keywords", "value"),
    [
        ("blank-column.csv", {"open": True, "start": "d"}, 3.5),
        ("kicad-empty-value.pos", {}, 160),
        ("google-routes.json", {}, 1420),
        ("geojson-epsg6706.geojson", {}, 409.4),
        ("geojson-epsg4839.geojson", {}, 22_000),
        ("gpx-two-segments.gpx", {}, 363.8),
        ("no-tour.csv", {}, np.inf),
        ("rooms.csv", {}, -2),
        ("bqm.json", {}, -0.5),
    ],
)
def test_files_give_what_the_command_does(name, keywords, value):
    problem = demon.read(CASES / name)
    if isinstance(problem, demon.Model):
        assert spins(problem).energy == value
    else:
        found = tour(problem, **keywords)
        assert found.length == pytest.approx(value, abs=0.05) and found.feasible == (value < np.inf)


def test_integers_need_no_bounds_of_their_own():
    buns, loaves, rolls = dimod.Integers(["buns", "loaves", "rolls"])
    cqm = dimod.CQM()
    cqm.set_objective(-5 * buns - 8 * loaves - 3 * rolls)
    cqm.add_constraint(3 * buns + 5 * loaves + 2 * rolls <= 23)
    cqm.add_constraint(buns + loaves + rolls <= 6)
    assert DemonCQMSampler().sample_cqm(cqm, trials=20_000, seed=0).first.energy == -37

    cover = demon.ConstrainedModel(2, linear=[3, 5], bounds=[[0, np.inf]] * 2)
    cover.add_constraint([0, 1], [2, 4], at_least=9)
    assert demon.solve_constrained(cover, warm_start=[100, 100], trials=20_000).energy == 13


def test_the_constrained_sampler_forgives_no_violation_unless_asked():
    cqm, count = dimod.CQM(), dimod.Integer("count", lower_bound=1_999_990, upper_bound=2_000_010)
    cqm.set_objective(-count)
    cqm.add_constraint(0.5 * count <= 1e6)
    assert DemonCQMSampler().sample_cqm(cqm, trials=9000).first.energy == -2_000_000
    assert DemonCQMSampler().sample_cqm(cqm, trials=9000, rtol=1e-6).first.energy == -2_000_001
    cqm.add_constraint(count >= 2_000_001)
    assert not DemonCQMSampler().sample_cqm(cqm, trials=9000).first.is_feasible


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    ("beta", "unit"), [(0, 1), (1e-9, 1), (0.3, 1), (1.5, 1), (4e3, 1e-4), (1e-6, 1e6), (200, 0.01)]
)
def test_reads_at_a_fixed_beta_follow_the_boltzmann_distribution(beta, unit, vartype):
    model = unit * dimod.BQM({0: 0.5, 1: -1, 2: 0.25}, {(0, 1): 1, (1, 2): -0.5}, 0, vartype)
    every = dimod.ExactSolver().sample(model).record.energy
    expected = np.exp(-beta * (every - every.min()))
    how = {"beta_range": (beta, beta), "beta_schedule_type": "linear"}
    if vartype == "SPIN":
        how = {"beta_schedule": [beta] * 5, "beta_schedule_type": "custom"}
    drawn = DemonSampler().sample(model, num_reads=600, num_sweeps=50, seed=1, **how).record.energy
    for level in np.unique(every):
        share = expected[every <= level].sum() / expected.sum()
        assert np.mean(drawn <= level) == pytest.approx(share, abs=0.07)


def test_reads_at_a_fixed_beta_are_as_varied_as_those_of_dwave_samplers():
    from dwave.samplers import SimulatedAnnealingSampler

    model, how = dimod.generators.ran_r(1, 30, seed=1), {"beta_range": (0.3, 0.3), "num_reads": 200, "seed": 1}
    ours, theirs = (sampler().sample(model, **how) for sampler in (DemonSampler, SimulatedAnnealingSampler))
    assert len(ours.aggregate()) > 180
    assert ours.record.energy.mean() == pytest.approx(theirs.record.energy.mean(), abs=4)


def test_saving_a_machine_keeps_the_mode_and_follows_a_link(tmp_path):
    link, file = tmp_path / "link", tmp_path / "file"
    link.symlink_to(file)
    demon.Machine(2, 1).save(link)
    file.chmod(0o640)
    demon.Machine(3, 1).save(link)
    assert link.is_symlink() and stat.S_IMODE(file.stat().st_mode) == 0o640 and demon.Machine.load(file).visible == 3
    assert sorted(os.listdir(tmp_path)) == ["file", "link"]
