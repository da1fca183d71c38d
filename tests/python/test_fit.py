import dataclasses
import pickle
import re
import subprocess
import sys
import warnings

import graphviz
import pydot
import pytest

import qlayer

CHAIN = "digraph { " + " -> ".join(f"n{node}" for node in range(24)) + " }"


def command(*words, text=""):
    return subprocess.run([qlayer.executable(), *words], input=text, capture_output=True, text=True, check=True).stdout


def test_it_gives_what_the_command_does(fan):
    for options, words in [
        ({"ratio": "16:9"}, ["--ratio", "16:9"]),
        ({"ratio": (1, 2), "restyle": True, "wrap": False, "seed": None}, ["--ratio", "1:2", "--restyle"]),
        ({"page": 500, "max_reversed": 0}, ["--page", "500px", "--max-reversed", "0"]),
        ({"page": (500, 300), "node_attr": {"color": "red"}}, ["--page", "500x300px", "-Ncolor=red"]),
        ({"problem": "glp-w", "w_wid": 2.5}, ["--problem", "glp-w", "--w-wid", "2.5"]),
    ]:
        assert qlayer.fit(fan, **options).source == command(*words, text=fan)


def test_every_flag_of_the_filter_is_a_keyword():
    flags = set(re.findall(r"(?m)^ +(?:-\w, )?--([a-z-]+)", command("--help")))
    others = {"output", "report", "verbose", "quiet", "make-dot", "run", "log", "completions", "help", "version"}
    keywords = set(qlayer.Options.__annotations__) - {"engine", "graph_attr", "node_attr", "edge_attr"}
    assert {flag.replace("-", "_") for flag in flags - others} == keywords


def test_every_field_of_the_report_is_an_attribute():
    first = qlayer.fit(CHAIN, ratio=2)
    results = [qlayer.fit(CHAIN, ratio=2, like=first), qlayer.fit(CHAIN, problem="glp", sizes="real")]
    for result in results:
        assert all(getattr(result, key) == value for key, value in result.reports[0].items())
    attributes = {own.name for own in dataclasses.fields(first)} - {"_text", "_dot", "reports"}
    assert attributes == {key for result in results for key in result.reports[0]}
    assert first.zoom > 2 and first.layers["n0"] == 1 and (results[0].matched, results[0].moved) == (24, 0)


def test_it_takes_text_files_and_the_objects_of_graphviz_and_pydot(tmp_path):
    edges = [(f"é{node}", f"é{node + 1}") for node in range(20)]
    made, by_pydot = graphviz.Digraph(), pydot.Dot(graph_type="digraph")
    made.edges(edges)
    for edge in edges:
        by_pydot.add_edge(pydot.Edge(*edge))
    (path := tmp_path / "-a b.gv").write_text(made.source, encoding="utf-8")
    expected = qlayer.fit(made.source, ratio=2)
    assert expected.status == "feasible" and "é7" in expected.source
    for graph in [made, graphviz.Source(made.source), by_pydot, path, made.source.encode(), expected]:
        assert qlayer.fit(graph, ratio=2).layers == expected.layers
    made.engine = "circo"
    other = qlayer.fit(made, ratio=2)
    assert other.note.startswith("-Kcirco") and other.pipe("plain") == made.pipe("plain")


def test_it_renders_and_shows(tmp_path, fan, text_in):
    fitted = qlayer.fit(fan, page="800px")
    assert text_in(fitted.render(tmp_path / "g.PNG").read_bytes()) == pytest.approx(fitted.text_after, rel=0.01)
    assert fitted.text_before < 6 and fitted.text_after > 8
    svg = fitted._repr_svg_()
    assert svg.startswith("<svg") and svg.endswith("</svg>") and "module_23" in svg
    assert svg in fitted.render(tmp_path / "g", format="svg").read_text()
    with pytest.raises(qlayer.Error, match="not recognized"):
        fitted.render(tmp_path / "g", format="nonsense")
    assert svg in (tmp_path / "g").read_text() and sorted(path.name for path in tmp_path.iterdir()) == ["g", "g.PNG"]


def test_errors_carry_the_message_and_the_place():
    with pytest.raises(qlayer.InputError) as caught:
        qlayer.fit("digraph { qlayer_x=1\n a -> ;\n}", ratio=2)
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert (error.line, error.column) == (2, 7) and error.message.startswith("expected")
        assert str(error).startswith("<stdin>:2:7: error: expected") and str(error).endswith("^")
    for kind, words, graph, options in [
        (ValueError, "invalid value '--version'", CHAIN, {"ratio": "--version"}),
        (qlayer.UsageError, "cannot be used with", CHAIN, {"ratio": 2, "page": "a4"}),
        (qlayer.UsageError, "no graph", "", {}),
        (qlayer.NoLayeringError, "max-layers", CHAIN, {"max_layers": 1}),
        (TypeError, "'run'", CHAIN, {"run": "true"}),
        (TypeError, "not int", 1, {}),
    ]:
        with pytest.raises(kind, match=words):
            qlayer.fit(graph, **options)


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(qlayer.LayoutWarning, match="did you mean qlayer_ratio") as caught:
        fitted = qlayer.fit("digraph { qlayer_rato=2; a [color=nonsense] }")
    assert (caught[0].filename, caught[0].message.line, caught[0].message.column) == (__file__, 1, 11)
    with pytest.warns(qlayer.LayoutWarning, match="not a known color") as caught:
        fitted.pipe()
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qlayer.fit(CHAIN, ratio=2).pipe()


def test_the_module_is_the_command():
    def module(*words, text):
        return subprocess.run([sys.executable, "-m", "qlayer", *words], input=text, capture_output=True, text=True)

    assert module("--ratio", "2", text=CHAIN).stdout == qlayer.fit(CHAIN, ratio=2).source
    assert module("--ratio", "wide", text="").returncode == 2
