"""The static site of the course and the docs: ``python -m tools.site DIR``."""
