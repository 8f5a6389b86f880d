"""A hook for MkDocs, which makes the README the front page of the site."""

from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files


def on_files(files: Files, config: Any) -> Files:
    """Add the README, with its links as they are seen from here."""
    readme = Path(config.config_file_path).with_name("README.md").read_text("utf-8")
    content = readme.replace("](docs/", "](").replace("[MIT licence](LICENSE)", "MIT licence")
    files.append(File.generated(config, "index.md", content=content))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Lead the manual's links to the README there."""
    return markdown.replace("](../README.md", "](index.md")
