"""Tables in a written page that come from measurements. Each stands below a mark, as in `<!-- name -->`."""

import re
from collections.abc import Iterable
from dataclasses import replace

from harlab.reports.tables.table import Table


def with_tables(page: str, tables: Iterable[Table]) -> str:
    """The page, with each table in the place of the one below its mark. Titles and notes are the page's own affair."""
    for table in tables:
        before, mark, after = page.partition(f"<!-- {table.name} -->\n\n")
        if not mark:
            raise ValueError(f"The page has no mark <!-- {table.name} -->, with an empty line after it.")
        lines = replace(table, note="").markdown().partition("\n\n")[2]
        page = before + mark + lines + re.sub(r"\A(\|.*\n)*", "", after)
    return page
