"""Gather the site's pages in one folder, at the paths that they have in the repository."""

import inspect
import re
import shutil
from pathlib import Path
from types import ModuleType

import nbformat

import nfdmlab
from tools.notebook_outputs import WIDGET_TAG

ROOT = Path(__file__).parents[2]

# A page of docs/ that is missing here fails the build.
MANUAL = {
    "Manual": "explorer transform fibre link sweeps files command-line",
    "Reference": "conventions glossary performance",
    "Teaching and developing": "teaching architecture development",
}
WIDGET_NOTE = """:::{admonition} This widget needs a live kernel
To use it, run `nfdmlab lab` and open this lesson. The figure nearby is a still picture.
:::"""

# A file's path in backticks, as in `nfdmlab/pulse.py`. Lessons name files like this, because a
# link out of the notebooks' folder is dead in JupyterLab.
_NAMED_FILE = re.compile(r"(?<!\[)`((?:nfdmlab|docs)/[\w/-]+\.(?:py|md))`")
_FENCE = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)
_LINKED_FILE = re.compile(r"\]\((?:\.\./)?([\w/-]+\.py|LICENSE)\)")


def gather(source: Path) -> None:
    shutil.copytree(ROOT / "docs", source / "docs")
    for page in (source / "docs").glob("*.md"):
        _write(page, _link_files(page.read_text(encoding="utf-8"), source))
    lessons = sorted((ROOT / "notebooks").glob("*.ipynb"))
    for path in lessons:
        _write(source / "notebooks" / path.name, _lesson(path, source))
    modules = [nfdmlab, *(getattr(nfdmlab, name) for name in nfdmlab._LAZY_MODULES)]
    for module in modules:
        _write(source / "api" / f"{module.__name__}.rst", _reference(module))
    contents = {
        "The course": [f"notebooks/{path.stem}" for path in lessons],
        **{part: [f"docs/{name}" for name in names.split()] for part, names in MANUAL.items()},
        "API": [f"api/{module.__name__}" for module in modules],
    }
    readme = _link_files((ROOT / "README.md").read_text(encoding="utf-8"), source, root="")
    _write(source / "index.md", readme + "".join(map(_toctree, contents, contents.values())))


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _toctree(caption: str, entries: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *entries, "```\n"])


def _link_files(text: str, source: Path, root: str = "../") -> str:
    """Link the files that the prose names, and write a page for each source file linked to."""
    parts = _FENCE.split(text.replace(f"]({root}README.md", f"]({root}index.md"))
    parts[::2] = [_NAMED_FILE.sub(rf"[`\1`]({root}\1)", prose) for prose in parts[::2]]
    for name in _LINKED_FILE.findall("".join(parts[::2])):
        # Sphinx reports the link to a file that is missing.
        if (ROOT / name).is_file():
            language = "python" if name.endswith(".py") else "text"
            code = (ROOT / name).read_text(encoding="utf-8")
            page = f"---\norphan: true\n---\n# `{name}`\n\n`````{language}\n{code}`````\n"
            _write(source / f"{name}.md", page)
    return "".join(parts)


def _lesson(path: Path, source: Path) -> str:
    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            cell.source = _link_files(cell.source, source)
        elif WIDGET_TAG in cell.metadata.get("tags", []):
            cell.outputs = []  # there are some if JupyterLab has saved the notebook
            cells.append(nbformat.v4.new_markdown_cell(WIDGET_NOTE))
    notebook.cells = cells
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return nbformat.writes(notebook)


def _reference(module: ModuleType) -> str:
    title = module.__name__
    lines = [title, "=" * len(title), "", f".. automodule:: {title}", "   :no-members:", ""]
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isclass(value):
            # What the package's own base classes give, and not ipywidgets' or Python's.
            foreign = [base.__name__ for base in value.__mro__ if "nfdmlab" not in base.__module__]
            lines += [f".. autoclass:: {name}", f"   :inherited-members: {', '.join(foreign)}", ""]
        elif callable(value):
            lines += [f".. autofunction:: {name}", ""]
        else:
            lines += [f".. data:: {name}", f"   :value: {value!r}", ""]
    return "\n".join(lines)
