"""A hook for MkDocs, which adds the pages at the repository's top to the site. The README is its front page."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

AT_THE_TOP = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md", "CHANGELOG.md": "changelog.md"}
PLAIN_FILES = {"LICENSE": "LICENSE.txt", "CITATION.cff": "CITATION.cff"}


def on_files(files: Files, config: Any) -> Files:
    """Add them, with their links as they are seen from here."""
    for name, on_the_site in (AT_THE_TOP | PLAIN_FILES).items():
        content = Path(config.config_file_path).with_name(name).read_text("utf-8").replace("](docs/", "](")
        files.append(File.generated(config, on_the_site, content=content))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Lead the links to them there."""
    for name, on_the_site in (AT_THE_TOP | PLAIN_FILES).items():
        markdown = re.sub(rf"\]\((\.\./)?{re.escape(name)}", f"]({on_the_site}", markdown)
    return markdown
