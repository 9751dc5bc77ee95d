import json
import re
from xml.etree import ElementTree

import pytest
from reference import ROOT

import polarfec as pf

TUTORIAL = ROOT / "examples/tutorial.ipynb"
BLUE, GREY, ORANGE, RED, GREEN = "#0072b2", "#dedede", "#e69f00", "#d55e00", "#009e73"


def grids(code):
    """Read a code's picture back: for each grid, the cells of each colour in reading order."""
    found = []
    for grid in ElementTree.fromstring(code._repr_svg_()).findall("{*}g"):
        squares = sorted(
            (int(y), int(x), path.get("fill"))
            for path in grid.findall("{*}path")
            for x, y in re.findall(r"M(\d+) (\d+)", path.get("d"))
        )
        found.append({})
        for cell, (_, _, colour) in enumerate(squares):
            found[-1].setdefault(colour, []).append(cell)
    return found


def test_a_code_shows_each_kind_of_input():
    code = pf.Code(16, info_positions=[6, 7, *range(10, 16)], dynamic_frozen={8: [6], 9: [6, 7]})
    assert grids(code) == [{GREY: [*range(6)], BLUE: [6, 7, *range(10, 16)], ORANGE: [8, 9]}]


@pytest.mark.parametrize(
    "code",
    [pf.Code(100, 20), pf.Code(100, 80), pf.Code(2, 2), pf.Code(2048, 9), pf.nr.dci(40, 108)],
    ids=str,
)
def test_a_code_shows_its_information_set_and_what_is_not_sent(code):
    inputs, *codeword = grids(code)
    assert inputs[BLUE] == code.info_positions.tolist()
    unsent = codeword[0] if codeword else {}
    assert unsent.get(RED, []) == code.punctured.tolist()
    assert unsent.get(GREEN, []) == code.shortened.tolist()


def test_a_long_code_blends_its_positions():
    code = pf.Code(2**16, info_positions=range(2**16 - 48, 2**16), label="<&\ufffe" * 60)
    assert grids(code) == [{GREY: [*range(2046)], "#6fa8c8": [2046], BLUE: [2047]}]
    assert "32 to a cell" in code._repr_svg_()


def test_a_curve_is_a_table():
    curve = pf.simulate(pf.Code(16, 8), [0, 20], max_frames=1000, label="<b>&")
    table = ElementTree.fromstring(curve._repr_html_())
    head, *rows = [[cell.text for cell in row] for row in table.iter("tr")]
    noisy, clean = (dict(zip(head, row, strict=True)) for row in rows)
    assert table.find("caption").text == "<b>&"
    assert (noisy["Eb/N0 (dB)"], noisy["Errors"]) == ("0", str(curve.frame_errors[0]))
    assert float(noisy["FER"]) == pytest.approx(curve.fer[0], rel=0.005)
    assert (clean["Frames"], clean["FER"]) == ("1,000", "<3.68e-03")


def test_a_search_shows_what_it_found():
    search = pf.simulate(pf.Code(16, 8), target_fer=0.1)
    assert f"for a FER of 0.1: {search.threshold.value:.3g} (" in search._repr_html_()


def test_the_tutorial_is_stored_without_outputs():
    cells = json.loads(TUTORIAL.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.linux
def test_the_tutorial_runs_in_jupyter(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    monkeypatch.delenv("MPLBACKEND")  # Jupyter has one of its own
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(TUTORIAL, as_version=4)
    nbformat.validate(notebook)
    nbclient.execute(notebook, cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [kind for output in outputs for kind in output.get("data", ())]
    assert (shown.count("image/svg+xml"), shown.count("image/png")) == (2, 3)
    assert any("ML errors</th>" in x.get("data", {}).get("text/html", "") for x in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)
    assert (tmp_path / "pac.pdf").exists()
