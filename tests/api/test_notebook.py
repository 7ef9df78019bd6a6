import nbformat
import pytest
from conftest import ROOT
from nbclient import NotebookClient

TOUR = ROOT / "examples/tour.ipynb"


@pytest.mark.slow
def test_the_example_notebook_runs_and_shows_its_results():
    notebook = NotebookClient(nbformat.read(TOUR, as_version=4)).execute()
    outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    assert all([one.output_type for one in cell] == ["execute_result"] for cell in outputs)
    run, sweep, figure, plan, frame, files = (cell[0].data for cell in outputs)
    assert "Steady state" in run["text/html"] and "Steady state" in run["text/plain"]
    assert "31 points" in sweep["text/html"]
    assert "image/png" in figure
    assert "meets its goals" in plan["text/html"]
    assert "quota_male" in frame["text/html"]
    assert "plan_base.tex" in files["text/plain"]
