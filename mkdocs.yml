# The manual as a site. ./check builds it; open build/site/index.html.
site_name: Striation
site_description: Fatigue crack growth from the mechanics at the crack tip
site_dir: build/site
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # it would come from the network
  favicon: assets/mark.svg
  logo: assets/mark.svg
  palette: { primary: custom }
  features: [navigation.tabs, navigation.sections, navigation.footer, search.highlight, content.code.copy]
extra_css: [assets/manual.css]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js]

hooks:
  - tools/manual/equations.py
  - tools/manual/notebooks.py
  - tools/manual/pages.py
plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [build/manual-source]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_symbol_type_toc: true
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            members_order: source
markdown_extensions:
  - tables
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [dollar] }
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that a Git host makes, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Start:
      - index.md
      - install.md
      - which-study.md
      - glossary.md
  - Tutorials:
      - tutorial.md
      - tutorial-closure.md
      - tutorial-hole.md
      - tutorial-deck.md
  - How-to guides:
      - Describe the problem:
          - case-file.md
          - specimens.md
          - materials.md
          - load-histories.md
          - spectra.md
      - Use test data:
          - tables.md
          - fit.md
          - laboratory.md
      - Bring your own:
          - own-meshes.md
          - decks.md
          - own-laws.md
          - own-specimens.md
      - Run and report:
          - python.md
          - sweeps.md
          - reports.md
          - convergence.md
          - clusters.md
          - large-models.md
          - export.md
  - Methods:
      - Life:
          - life.md
          - load-interaction.md
          - residual-stress.md
          - finite-element-k.md
      - Crack-tip fields and closure:
          - stationary.md
          - crack-advance.md
          - initial-stress.md
          - strip-yield.md
          - three-dimensions.md
      - Growth from smooth-specimen data:
          - growth-curve.md
          - strain-life.md
          - calibration.md
          - damage-history.md
          - process-zone.md
          - creep.md
      - Accuracy:
          - accuracy.md
  - Verification:
      - Summary: verification.md # tools/manual/pages.py adds the topics
  - Reference:
      - Case-file reference: reference.md
      - interface.md
      - api.md
      - performance.md
      - architecture.md
