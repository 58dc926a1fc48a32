# `make docs` builds the site. Its home page and menu come from README.md: see docs/hooks.py.
site_name: pavedp-c
site_description: Least life-cycle cost pavement repair plans, with a proven gap
site_dir: build/site
# So that the site also works from a folder, with no server.
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/hooks.py]
extra_css: [site.css]

theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.sections]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            # Importing a kernel built for another processor would crash.
            allow_inspection: false
            docstring_style: numpy
            docstring_section_style: list
            # Several parameters may share an entry, and so have no one type.
            docstring_options: { warn_missing_types: false }
            extensions: [docs/lazy_attributes.py]
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            heading_level: 3
