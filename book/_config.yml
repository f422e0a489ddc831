title: lpmode
author: the lpmode developers
copyright: "2026"
only_build_toc_files: true
execute:
  execute_notebooks: "off"  # `python -m book` has run them with papermill.
launch_buttons:
  binderhub_url: ""
parse:
  myst_enable_extensions: [dollarmath]
sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    trim_scripts: builder/extensions
  config:
    # Not `_static`: jupyter-book would put every script in it on every page.
    html_static_path: [assets]
    html_css_files: [site.css]
    html_favicon: assets/icon.svg
    html_title: lpmode
    html_context:
      default_mode: light  # The figures are drawn on white.
    myst_heading_anchors: 2
    nb_merge_streams: true
    nb_render_markdown_format: myst
    mathjax_path: mathjax.js
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    html_theme_options:
      navbar_persistent: []
      logo:
        text: lpmode
