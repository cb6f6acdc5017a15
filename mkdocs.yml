site_name: cointegrate
site_description: Estimate and test long-run relations between trending series
site_dir: build/site
use_directory_urls: false
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # web fonts would need a network
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs, search.highlight]
  palette:
    primary: blue grey
    accent: deep orange
extra_css: [site.css]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # Headings get the anchors that GitHub gives them, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

hooks: [tools/reference.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [tools/reference.py]
            filters: ["!^_", "!^model_"]
            merge_init_into_class: true
            members_order: source
            separate_signature: true
            line_length: 100
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

# tools/reference.py adds the Python reference at the end.
nav:
  - Start:
      - index.md
      - choosing-a-method.md
      - glossary.md
      - Tutorials:
          - tutorial-economist.md
          - tutorial-quant.md
          - tutorial-engineer.md
      - Your data:
          - input-files.md
          - real-data.md
  - Methods:
      - One relation:
          - analysis.md
          - tests.md
          - intervals.md
      - How series move:
          - vecm.md
          - ardl.md
          - threshold.md
          - fractional.md
          - filters.md
      - Relations that change:
          - breaks.md
          - monitoring.md
          - drifting-slopes.md
      - Many series:
          - screening.md
          - panels.md
          - batches.md
      - Experiments:
          - simulations.md
  - Accuracy:
      - accuracy/index.md
      - accuracy/tests.md
      - accuracy/intervals.md
      - accuracy/analysis.md
      - accuracy/vecm.md
      - accuracy/ardl.md
      - accuracy/breaks.md
      - accuracy/panels.md
      - accuracy/screening.md
      - accuracy/threshold.md
      - accuracy/fractional.md
      - Checking the numbers:
          - reproduction.md
          - matching-other-software.md
          - formulas.md
          - references.md
  - Interfaces:
      - page.md
      - command-line.md
      - python-client.md
      - api.md
      - jobs.md
      - reports.md
  - Running it:
      - deployment.md
      - performance.md
      - upgrading.md
      - architecture.md
