"""Files that are easily misread. The singular values are from a dense SVD."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_allclose

from command import PROGRAM, launch_line, refusal, result, rows, run
from dense import generalized, write

FOLDER = Path(__file__).parent / "misread"
CLUBS = np.array([[1, 0, 1], [0, 1, 1], [1, 1, 0], [0, 0, 1]])


def sample(name):
    (path,) = FOLDER.glob(f"*/{name}")
    return path


def advice(message):
    """The options in the last part of a message, with the values that it gives them."""
    found = re.findall(r"--[a-z-]+(?: (?:[\d,]+|mtx)(?=\s|$))?", message.rpartition("; ")[2])
    return [option.split() for option in found if option != "--columns"]


def size_and_sigma(*arguments, ranks=1):
    found = result("info", *arguments, ranks=ranks)
    return found["graph"]["nodes"], found["graph"]["edges"], found["singular_values"][0]


@pytest.mark.parametrize(
    ("line", "nodes", "edges", "sigma"),
    [
        ("level4-by-rows.mat", 3, 5, 8.413799715),
        ("matrix-numbered-names.csv", 6, 18, 8.754006756),
        ("multigraph.graph", 3, 6, 1 + 3**0.5),
        ("two-weights.graphml", 3, 2, 3),
        ("parallel.gexf", 3, 2, 2),
        ("edge-type.gexf", 3, 2, 1),
        ("empty-default.graphml", 2, 1, 2),
        ("coords.npz", 3, 3, 2**0.5),
        ("fortran-dia.npz", None, None, 8.275910864),
        ("nominations.csv --format adjlist --header", 4, 7, None),
        ("nbsp.adjlist", 3, 4, (1 + 5**0.5) / 2),
        ("chain.tra", 4, 6, 10.00325493),
        ("spark-tuples", 3, 4, (1 + 5**0.5) / 2),
        ("spark-quotes", 4, 3, 2**0.5),
        ("hamiltonian-zero-imaginary.mtx", 3, 5, 1.240597152),
        ("two-mode.csv", 7, 7, 2.10100299),
    ],
)
def test_read_without_a_doubt(line, nodes, edges, sigma, ranks):
    name, *options = line.split()
    found = result("info", sample(name), *options, ranks=ranks)
    assert found["warnings"] == []
    assert nodes is None or (found["graph"]["nodes"], found["graph"]["edges"]) == (nodes, edges)
    assert sigma is None or found["singular_values"][0] == pytest.approx(sigma, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "words", "expected"),
    [
        ("upper-triangle.petsc", "upper triangle", (3, 7, 2 + 2**0.5)),
        ("synapses.csv", "--columns 1,2,4", (3, 4, 9.068712162)),
        ("dyads.csv", "zero", (3, 4, (1 + 5**0.5) / 2)),
    ],
)
def test_following_a_warning_gives_the_right_graph(name, words, expected, ranks):
    (warning,) = [w for w in result("info", sample(name), ranks=ranks)["warnings"] if words in w]
    (option,) = advice(warning)
    assert size_and_sigma(sample(name), *option, ranks=ranks) == pytest.approx(expected)


def test_a_list_of_flights_is_pointed_to_its_airports():
    write("2B,410,AER,2965,KZN\n2B,410,KZN,2990,ASF\n2I,83,ASF,2966,AER\n2I,83,AER,2965,KZN\n")
    (warning,) = result("info", "graph.txt")["warnings"]
    (option,) = advice(warning)
    assert size_and_sigma("graph.txt", *option, "--count-repeats") == pytest.approx((3, 3, 2))


def test_rows_of_zero_are_no_loops(ranks):
    assert "loop" not in run("info", sample("dyads.csv"), "--weighted", ranks=ranks).err


def test_two_times_are_not_the_ends(ranks):
    (option,) = advice(refusal("info", sample("spells.csv"), ranks=ranks))
    assert size_and_sigma(sample("spells.csv"), *option, ranks=ranks)[:2] == (4, 5)


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        ("4 5\n0 1 2\n0 2 3\n1 3 4\n2 3 1\n3 0 9\n", [], (4, 5)),
        ("4 4 3\n1 2 5\n2 3 6\n3 4 7\n", [], (4, 3)),
        ("4 4 3\n0 1 5\n1 2 6\n2 3 7\n", [], (4, 3)),
        ("pre,post,kind,n\nA,B,x,2\nB,C,y,3\n", ["--weighted"], (3, 2)),
        ("on,off,u,v\n0.5,1.5,a,b\n0.7,2.5,b,c\n0.9,3.5,c,a\n", ["--header"], (3, 3)),
    ],
)
def test_every_option_that_a_refusal_advises_works(text, first, expected):
    options = advice(refusal("info", write(text), *first))
    assert options
    for option in options:
        found = size_and_sigma("graph.txt", *first, *option)[:2]
        assert found == expected or option == ["--no-header"]


def test_two_unicode_spellings_get_a_warning(ranks):
    (warning,) = result("info", sample("two-spellings.csv"), ranks=ranks)["warnings"]
    assert "Unicode" in warning


def test_parallel_edges_weigh_the_same_beside_a_stated_weight(ranks):
    text = sample("parallel.gexf").read_text().replace('id="2"', 'id="2" weight="1"')
    assert size_and_sigma(write(text, "g.gexf"), ranks=ranks) == pytest.approx((3, 2, 2))


@pytest.mark.parametrize(
    ("name", "words"), [("spark-unfinished", "'_temporary'"), ("missing-shard", "shard 1 of 3")]
)
def test_an_unfinished_folder_is_refused(name, words, ranks):
    assert words in refusal("info", sample(name), ranks=ranks)


def test_a_gap_among_parts_needs_the_mark_of_success():
    Path("parts").mkdir()
    write("1,2\n", "parts/part-00000.csv"), write("2,3\n", "parts/part-00002.csv")
    assert "part 1 is absent" in refusal("info", "parts")
    Path("parts/_SUCCESS").touch()
    assert size_and_sigma("parts")[:2] == (3, 2)
    Path("parts/.part-00001.csv.crc").touch()
    assert "'part-00001.csv'" in refusal("info", "parts")


@pytest.mark.parametrize("other", ["1 2\n2 3\n", "1 2\n3 2\n", "1 2\n"])
def test_copies_on_the_ranks_own_disks_must_agree(other):
    for rank, text in enumerate(["1 2\n2 3\n", "1 2\n2 3\n", other]):
        Path(str(rank)).mkdir()
        write(text, f"{rank}/graph.txt")
    script = 'cd "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" && exec "$0" info graph.txt'
    done = subprocess.run(launch_line(3, "sh", "-c", script, PROGRAM), capture_output=True)
    assert done.returncode == (0 if other == "1 2\n2 3\n" else 2)
    assert (b"the copy that rank 2 sees differs" in done.stderr) == (done.returncode == 2)


def test_repeated_rows_can_be_counted(ranks):
    write("from,to,km\na,b,7\na,b,7\nb,a,7\nb,c,9\na,b,7\n", "flights.csv")
    for options, dense in [([], [[3, 0, 0], [0, 1, 1]]), (["--undirected"], [[4, 1]])]:
        found = size_and_sigma("flights.csv", "--count-repeats", *options, ranks=ranks)
        assert found[2] == pytest.approx(np.linalg.norm(dense, 2))


@pytest.mark.parametrize("version", ["4", "5"])
def test_an_entry_given_both_ways_weighs_one(version):
    matrix = scipy.sparse.coo_matrix(([1.0, 1, 1], ([1, 0, 0], [0, 2, 1])), shape=(3, 3))
    scipy.io.savemat("m.mat", {"A": matrix}, format=version)
    scipy.sparse.save_npz("m.npz", matrix)
    for path in ("m.mat", "m.npz"):
        assert size_and_sigma(path, "--undirected") == pytest.approx((3, 4, 2**0.5))


def test_the_rows_of_a_rectangle_are_hubs_and_its_columns_authorities(ranks):
    found = result("score", sample("two-mode.csv"), "-o", "scores.csv", ranks=ranks)
    table, expected = rows("scores.csv"), generalized(np.sinh, CLUBS)
    assert [row["mode"] for row in table] == ["source"] * 4 + ["target"] * 3
    assert [row["node"] for row in table[4:]] == ["chess", "choir", "rowing"]
    assert_allclose([float(row["hub"]) for row in table[:4]], expected.sum(1), rtol=1e-8)
    authorities = [float(row["authority"]) for row in table[4:]]
    assert_allclose(authorities, expected.sum(0)[[1, 0, 2]], rtol=1e-8)
    assert (len(found["top_hubs"]), len(found["top_authorities"])) == (4, 3)


def test_ids_that_coincide_stay_apart_with_bipartite(ranks):
    pairs = "".join(f"{i + 1},{j + 1}\n" for i, j in zip(*CLUBS.nonzero(), strict=True))
    write("user,item\n" + pairs + "9,9\n", "ratings.csv")
    (option,) = advice(result("info", "ratings.csv")["warnings"][0])
    line = ["score", "ratings.csv", *option, "--largest-component", "-o", "scores.csv"]
    run(*line, ranks=ranks)
    table, expected = rows("scores.csv"), generalized(np.sinh, CLUBS)
    assert "".join(row["node"] for row in table) == "1234123"
    assert_allclose([float(row["hub"]) for row in table[:4]], expected.sum(1), rtol=1e-8)
    assert size_and_sigma("ratings.csv", *option, "--undirected", ranks=ranks)[:2] == (9, 16)
    shape = result("svd", "ratings.csv", *option, ranks=ranks)["graph"]
    assert (shape["rows"], shape["columns"]) == (5, 4)


@pytest.mark.parametrize("name", ["out.csv", "out.mtx", "out.graphml"])
def test_a_two_mode_graph_is_written_and_read_back(name, ranks):
    write("source,target\n1,1\n1,2\n2,2\n3,1\n", "g.csv")
    before = size_and_sigma("g.csv", "--bipartite")
    run("modify", "g.csv", "--bipartite", "--add", 0, "-o", name, ranks=ranks)
    options = ["--bipartite"] if name == "out.csv" else []
    assert size_and_sigma(name, *options) == pytest.approx(before)


def test_svd_writes_all_three_files_or_none(ranks):
    shutil.copy(sample("two-mode.csv"), "m.csv")
    write("old", "f.U.mtx")
    Path("f.V.mtx").symlink_to("/dev/full")
    refusal("svd", "m.csv", "-o", "f", ranks=ranks, status=1)
    assert Path("f.U.mtx").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["f.U.mtx", "f.V.mtx", "m.csv"]
    Path("f.V.mtx").unlink()
    run("svd", "m.csv", "-o", "f", ranks=ranks)
    assert scipy.io.mmread("f.U.mtx").shape == (4, 1)
    assert len(list(Path().iterdir())) == 4


def test_a_checkpoint_that_cannot_be_saved_only_warns():
    line = ["modify", sample("graph.csv"), "--add", 3, "--method", "gTC", "--checkpoint", "state"]
    script = 'trap "" XFSZ; ulimit -f 0; exec "$0" "$@"'
    done = subprocess.run(["sh", "-c", script, PROGRAM, *map(str, line)], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"the search goes on" in done.stderr
    assert not Path("state").exists()
