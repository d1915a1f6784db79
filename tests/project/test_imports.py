"""Imports point one way, as docs/architecture.md sets out."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# A part may import those in the rows above its own.
LAYERS = [
    {"_checks", "_jit", "_value"},
    {"_fourier"},
    {"pulse", "spectrum"},
    {"transform", "exact"},
    {"fibre"},
    {"files"},
    {"sweeps"},
    {"__init__"},
    {"plot"},
    {"widgets"},
    {"paper"},
    {"course"},
    {"cli"},
    {"__main__"},
]
LEVELS = {part: level for level, layer in enumerate(LAYERS) for part in layer}
LOWEST_USER = {"matplotlib": "plot", "anywidget": "widgets", "ipywidgets": "widgets"}
MODULES = sorted(path.relative_to(ROOT) for path in (ROOT / "nfdmlab").rglob("*.py"))


def imported(module):
    """Every dotted name that the module imports, inside its functions too."""
    for node in ast.walk(ast.parse((ROOT / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), ".".join(module.parts[:-1]))
            yield from (f"{base}.{alias.name}" for alias in node.names)


def allowed(part, name):
    library, other, *_ = *name.split("."), "__init__"
    if library == "nfdmlab":
        # `from nfdmlab import scatter` goes through the top of the package.
        return other == part or LEVELS.get(other, LEVELS["__init__"]) < LEVELS[part]
    return library not in LOWEST_USER or LEVELS[LOWEST_USER[library]] <= LEVELS[part]


def test_no_module_imports_from_a_later_layer():
    wrong = [
        f"{module} imports {name}"
        for module in MODULES
        for name in imported(module)
        if not allowed(module.parts[1].removesuffix(".py"), name)
    ]
    assert wrong == []


@pytest.mark.parametrize("name", ["nfdmlab.fibre._link.Link", "nfdmlab", "matplotlib.pyplot"])
def test_the_rule_catches_an_import_the_wrong_way(name):
    assert not allowed("transform", name)
