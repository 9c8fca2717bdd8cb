"""The examples, the notebook and the type stubs."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

import knotary

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    for name, contents in re.findall(r"^```toml\n# (\S+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        Path(name).write_text(contents)
    blocks = re.findall(r"^```pycon\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    example = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("module", [knotary, knotary._audit, knotary._derive, knotary._emit, knotary._solve])
def test_the_examples_of_a_module(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_notebook_runs_and_is_typeset():
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "\n".join(text for output in outputs for text in output.get("data", {}).values())
    for part in ["&lt;math", "12 should be 16", r"\sinh", "Fraction(1, 6)", "```fortran"]:
        assert part in shown
    printed = "".join(output.get("text", "") for output in outputs)
    errors = [float(error) for error in re.findall(r"cells: error (\S+)", printed)]
    assert [errors[0] / errors[1], errors[1] / errors[2]] == pytest.approx([4, 4], rel=0.05)


def test_users_text_stays_text():
    attack = "<script>alert(1)</script>"
    audit = knotary.audit(f'title = "{attack}"\n[[claim]]\nid = "{attack}"\nof = "1"\nprinted = "2"\n')
    assert "<script>" not in audit._repr_html_() + audit.to_html()
    code = knotary.emit("title = '```'\n" + '[relation.a]\nequation = "y\'[0] = ? y[0..1]"', "latex")
    assert code._repr_markdown_().startswith("````latex\n")


def test_the_stubs_match_the_extension_and_type_a_program(python):
    Path("mypy.ini").write_text("[mypy]\nignore_missing_imports = true\n[mypy-numpy.*]\nfollow_imports = skip\n")
    python("-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini", "knotary._native")
    Path("program.py").write_text(
        "import knotary\n"
        'reveal_type(knotary.derive("numerov").relation.terms[0].weight.to_fraction())\n'
        'reveal_type(knotary.solve("bratu", cells=8).max_error)\n'
        'reveal_type(knotary.solve("bratu", study="space").grids[0].cells)\n'
        'knotary.audit("starter", no_run=True)\n'
    )
    notes = python("-m", "mypy", "program.py", status=1).replace("builtins.", "")
    assert re.findall(r'Revealed type is "(.*)"', notes) == ["fractions.Fraction", "float | None", "int"]
    assert 'Unexpected keyword argument "no_run"' in notes
