import shutil
from pathlib import Path

import pytest
from harlab.experiments.marked_tables import with_tables
from harlab.experiments.results_page import page_of, write_page
from helpers import ROOT

from harlab.reports.tables.section import Section
from harlab.reports.tables.table import Table


@pytest.mark.slow
def test_a_paper_that_is_measured_again_gets_a_new_page_and_new_verdicts_and_the_others_stay():
    shutil.copytree(ROOT / "docs", "docs")
    before = {path: path.read_text() for path in Path("docs").rglob("*.md")}
    claims = [
        {"claim": "It flies.", "data": "hasc (real)", "kind": "transfer", "verdict": "does not hold"},
        {"claim": "It flies.", "data": "sim_hasc (simulated)", "kind": "simulation", "verdict": "holds"},
    ]
    tables = [Table("claims", "What the authors claimed", claims), Table("more", "More", [{"wings": 2}])]
    Section("ameva", "Ameva", ["How it was measured."], tables).write(Path("reports"))
    write_page(Path("reports"), Path("docs"))
    assert {path.name for path, text in before.items() if path.read_text() != text} == {"ameva.md", "results.md"}
    page = Path("docs/tables/ameva.md").read_text()
    assert page.startswith("# Ameva\n\nHow it was measured.") and "## More\n\n| wings |" in page
    summary = "<!-- ameva -->\n\n| claim | hasc |\n|---|---|\n| It flies. | does not hold |\n\n"
    assert summary in Path("docs/results.md").read_text()


def test_the_page_of_a_large_sweep_leaves_out_the_tests_of_every_pair():
    tables = [Table("tests", "Paired tests", [{"a": 1}]), Table("switching", "At equal false switches", [{"b": 2}])]
    Section("switching", "Switching", [], tables).write(Path("reports"))
    page = page_of(Path("reports/switching"))
    assert "## At equal false switches" in page and "Paired tests" not in page


def test_a_table_without_its_mark_is_refused():
    with pytest.raises(ValueError, match="no mark <!-- lost -->"):
        with_tables("<!-- other -->\n\n", [Table("lost", "", [{"a": 1}])])
