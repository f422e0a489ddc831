"""The site: its pages, and the code that builds it."""
