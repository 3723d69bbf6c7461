title: Underpowered Literatures
author: the powergain authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, build, .pytest_cache, "**.ipynb_checkpoints", book/_results]

repository:
  # The GitHub address of this repository. Setting it turns on the Colab and Binder buttons,
  # and lets a notebook install the package from there.
  url: ""
  branch: main

execute:
  # tools/sphinx_runs.py refills the cache on every build, running the notebooks side by
  # side. It leaves those whose own metadata says that they need the real data.
  execute_notebooks: cache
  run_in_temp: true
  timeout: 300

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  recursive_update: true # Add to the theme options that Jupyter Book sets, not replace them.
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  local_extensions:
    tools.sphinx_site: .
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    myst_heading_anchors: 3
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [search.js, print.js]
    togglebutton_open_on_print: false # It would open the solutions too.
    html_theme_options:
      navbar_persistent: []
      use_download_button: true
      home_page_in_toc: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    # Sliders fall back on their own HTML, and SymPy's output stays mathematics.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides:
      - [html, application/vnd.jupyter.widget-view+json, null]
      - [html, text/latex, 35]
