"""Copies the folder `heapglass` into the built site.

Inside `docs`, MkDocs would take the Markdown of the bundled course for pages of this site.
"""

from pathlib import Path
from shutil import copytree


def on_post_build(config):
    copytree(Path(__file__).with_name("heapglass"), Path(config.site_dir, "heapglass"), dirs_exist_ok=True)
