site_name: harlab
strict: true
use_directory_urls: false  # so that site/index.html works without a server
exclude_docs: "*.py*"
hooks: [docs/front_page.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
extra_css: [site.css]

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
  - Get data in:
      - own-data.md
      - data.md
      - data-cards.md
  - Label recordings:
      - pretrained.md
      - labelling.md
      - models.md
  - Compare methods:
      - running.md
      - methods.md
      - pipeline.md
      - evaluation.md
      - large-studies.md
  - Write the paper:
      - figures.md
      - reviewers.md
  - Add a method:
      - extending.md
      - other-programs.md
      - benchmark.md
  - Look things up:
      - results.md
      - Full tables:
          - tables/benchmark.md
          - tables/response_time.md
          - tables/kinematic.md
          - tables/ameva.md
          - tables/combined_activity.md
          - tables/labeling.md
          - tables/baselines.md
          - tables/pipeline.md
          - tables/switching.md
          - tables/gestures.md
          - tables/own_gestures.md
          - tables/forgetting.md
      - speed.md
      - reference.md
  - Work on harlab:
      - contributing.md
      - architecture.md
      - changelog.md
