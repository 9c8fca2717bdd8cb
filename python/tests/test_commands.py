"""Each function takes what its command takes, and gives what it prints."""

import dataclasses
import inspect
import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import knotary

pytestmark = pytest.mark.filterwarnings("ignore::knotary.InputWarning")
CATALOGUE = knotary.catalogue()
FORMULA = r"u''_j = \frac{-u_{j+2} + 12 u_{j+1} - 30 u_j + 12 u_{j-1} - u_{j-2}}{12 h^2} + O(h^4)"


def both(command, arguments, function):
    """The command's JSON and the function's result, on a core each."""
    with ThreadPoolExecutor() as pool:
        printed = pool.submit(command, *arguments, "--json")
        result = function()
        return json.loads(printed.result()), result


@pytest.mark.parametrize("name", CATALOGUE.schemes)
def test_a_built_in_scheme(command, name):
    printed, derivation = both(command, ["derive", name], lambda: knotary.derive(name))
    assert derivation.to_dict() == printed
    assert {own.name: own.order for own in derivation.relations.values()} == {
        key: own["order"] for key, own in printed["relations"].items()
    }
    assert "$$" in derivation._repr_markdown_()
    printed, code = both(command, ["emit", name, "--lang", "c"], lambda: knotary.emit(name, "c"))
    assert code.to_dict() == printed
    assert code.code == printed["code"]


@pytest.mark.parametrize("name", CATALOGUE.papers)
def test_a_built_in_paper(command, name):
    printed, audit = both(command, ["audit", name], lambda: knotary.audit(name))
    assert audit.to_dict() == printed
    assert len(audit.refuted) == printed["summary"]["refuted"]


@pytest.mark.parametrize("name", CATALOGUE.problems)
def test_a_built_in_problem(command, name):
    printed, solution = both(command, ["solve", name], lambda: knotary.solve(name))
    assert solution.to_dict() | {"seconds": 0} == printed | {"seconds": 0}
    assert solution.to_numpy()[1].tolist() == printed["y"]


def test_the_catalogue(command):
    assert CATALOGUE.to_dict() == json.loads(command("list", "--json"))
    assert knotary.show("numerov") == command("show", "numerov")


@pytest.mark.parametrize("name", ["audit", "derive", "emit", "solve", "import"])
def test_every_option_is_a_keyword(command, name):
    options = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help"), re.MULTILINE))
    only_for_a_terminal = {"help", "json", "style", "all"} | ({"check"} if name == "audit" else set())
    parameters = inspect.signature(getattr(knotary, name, knotary.import_document)).parameters
    assert {own.rstrip("_").replace("_", "-") for own in parameters} - {"source"} == options - only_for_a_terminal


def test_the_options_of_solve_are_all_typed():
    assert set(knotary._solve._Options.__annotations__) | {"source", "study"} == set(
        inspect.signature(knotary.solve).parameters
    )


def test_print_shows_what_the_command_prints(command):
    assert str(knotary.derive("trig-cubic", analyse=True)) == command("derive", "trig-cubic", "--analyse")
    assert str(knotary.audit("starter")) == command("audit", "starter")
    study = knotary.solve("bratu", study="space", cells=4, levels=2)
    assert str(study) == command("solve", "bratu", "--study", "space", "--cells", "4", "--levels", "2")
    assert study.to_numpy()[:, 0].tolist() == [4, 8]


def test_options_take_pythons_values(command):
    x, theta = sympy.symbols("x theta")
    span = [1, x, sympy.sin(theta * x), sympy.cos(theta * x)]
    derivation = knotary.derive(span=span, continuity=2, between=(0, 2), given=[1], set={"theta": Fraction(1, 2)})
    options = ["--span", "1, x, sin(theta x), cos(theta x)", "--continuity", "2", "--between", "0,2", "--given", "1"]
    assert derivation.to_dict() == json.loads(command("derive", *options, "--set", "theta=1/2", "--json"))
    code = knotary.emit("trig-cubic", "c", range={"theta": (-2, 2)})
    assert code.code == command("emit", "trig-cubic", "--lang", "c", "--range", "theta=-2..2")
    scheme = "u[j]^{n+1} = ? u[j-1..j+1]^n"
    assert knotary.derive(scheme, pde="u_t + a u_x = 0", with_={"c": "a dt/h"}).relation.orders == {"h": 2, "dt": 2}
    assert knotary.derive("-y''[0] = ? y[-1..1]", about=-1).relation.coefficients["y[0]"] == 2


def test_a_source_is_a_path_a_name_or_a_text():
    text, expected = knotary.show("numerov"), knotary.derive("numerov").to_dict()
    for path in ["-a=b.toml", "numerov.toml"]:
        Path(path).write_text(text)
        assert knotary.derive(path).to_dict() == knotary.derive(Path(path)).to_dict() == expected
    assert knotary.derive(text).to_dict() == knotary.derive(knotary.Text(text)).to_dict() == expected
    by_text = knotary.solve(knotary.show("beam-linear"), space=knotary.show("quintic"), cells=10, steps=2)
    assert by_text.y == knotary.solve("beam-linear", space="quintic", cells=10, steps=2).y
    with pytest.raises(TypeError, match="not bytes"):
        knotary.derive(text.encode())


@pytest.mark.parametrize(
    "text",
    [
        f"$$ {FORMULA} $$",
        f"With 50% care \\[ {FORMULA} \\]\n",
        f"# Method\n\n$$ {FORMULA} $$\n",
        f"% $$ u'_j = u_j + O(h) $$\n\\newcommand{{\\own}}{{{FORMULA}}}\n\\begin{{equation}}\\own\\end{{equation}}\n",
        f"Method\n======\n\n.. math::\n\n   {FORMULA}\n",
        f"<html><body><p>\\[ {FORMULA} \\]</p></body></html>",
        json.dumps({"cells": [{"cell_type": "markdown", "source": [f"$$ {FORMULA} $$"]}]}),
    ],
)
def test_the_text_of_a_document_needs_no_name(command, text):
    audit = knotary.audit(text)
    assert [claim.verdict for claim in audit] == ["refuted"]
    assert "12 should be 16" in audit.refuted[0].repairs[0].description
    assert json.loads(command("audit", "-", "--json", stdin=text))["summary"] == audit.summary
    assert knotary.audit(knotary.import_document(text)).summary == audit.summary


def test_files_are_written_and_checked():
    assert knotary.emit("numerov", output=Path("weights.f90")).language == "fortran"
    assert knotary.emit("numerov", output="weights.f90", check=True).stale is False
    assert knotary.emit("cubic", output="weights.f90", check=True).stale is True
    assert knotary.audit("starter", html="report.html").to_html() == Path("report.html").read_text()


def test_frames_are_arrays():
    times, frames = knotary.solve("beam-exp", cells=10, steps=4, frames=2).frames()
    assert times.tolist() == [0, 0.5, 1]
    assert frames[:, 5] == pytest.approx([1, 1.6487213, 2.7182818], rel=1e-4)


def test_results_can_be_copied():
    assert dataclasses.asdict(knotary.derive("numerov").relation)["order"] == 4
    for result in [knotary.audit("starter"), knotary.emit("numerov", "c"), knotary.solve("bratu", cells=8)]:
        assert pickle.loads(pickle.dumps(result)) == result
