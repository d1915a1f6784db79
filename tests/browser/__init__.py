"""Tests in a real JupyterLab. As a package, they release Playwright's event loop when done."""
