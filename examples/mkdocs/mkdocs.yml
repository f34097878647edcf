site_name: Notes on garbage collection

theme:
  name: mkdocs
  # The theme would fetch it from another site.
  highlightjs: false

hooks:
  - copy_heapglass.py

extra_javascript:
  - path: heapglass/heapglass.js
    type: module

markdown_extensions:
  # The course's lessons have Markdown inside <details>.
  - md_in_html
