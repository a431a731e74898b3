# Build with `beambook build`. It executes the chapters and hands Jupyter Book their outputs.
title: beambook
author: the beambook developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", src, tests, README.md, CONTRIBUTING.md]
execute:
  execute_notebooks: "off"
  stderr_output: error
bibtex_bibfiles: [book/references.bib]
parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]
sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  recursive_update: true
  config:
    nb_render_markdown_format: myst
    nb_merge_streams: true
    smartquotes_action: qe  # no dashes, which would spoil an option such as --drop in a warning
    nb_ipywidgets_js: {}  # the default loads two scripts from a CDN
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    mathjax3_config:  # Sphinx wraps every formula with a line break in `split`, which forbids \tag
      tex: {environments: {split: ["", ""]}}
    myst_heading_anchors: 3
    bibtex_reference_style: author_year
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_use_ivar: true
    nitpick_ignore_regex: [["py:(class|obj)", ".*"]]  # shapes in docstrings are not types
    html_static_path: [book/static]
    html_css_files: [beambook.css]
    html_theme_options:
      navbar_persistent: []  # else a second search bar
      home_page_in_toc: true
