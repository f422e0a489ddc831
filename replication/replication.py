"""Let a notebook that is opened in this folder import the folder as the package `replication`.

Jupyter puts only the notebook's own folder on the import path, so Python finds this file there.
"""

from pathlib import Path

__path__ = [str(Path(__file__).parent)]
