"""The code that builds the site: run the notebooks, make pages of them, and call Jupyter Book."""
