site_name: harlab
strict: true
use_directory_urls: false  # so that site/index.html works without a server
exclude_docs: "*.py"
hooks: [docs/front_page.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            members_order: source
            docstring_section_style: list
            # A method's parameters are its annotated attributes, which a reader of the source cannot know.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guide:
      - running.md
      - pipeline.md
      - figures.md
      - reviewers.md
      - benchmark.md
      - data.md
      - own-data.md
      - large-studies.md
      - labelling.md
      - models.md
      - pretrained.md
      - extending.md
      - other-programs.md
  - Background:
      - data-cards.md
      - methods.md
      - evaluation.md
      - results.md
      - speed.md
  - Code:
      - reference.md
      - architecture.md
