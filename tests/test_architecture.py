"""Imports point one way: from the command line down to the checked sample."""

import ast
import graphlib
import re
import sys
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = [
    "cotail.margins",
    "cotail.tables",
    "cotail.dependence cotail.law",
    "cotail.models cotail.risk",
    "cotail.pricing",
    "cotail.rating",
    "cotail.submission",
    "cotail.quote cotail.toolkit",
    "cotail",
    "cotail_addin.cells",
    "cotail_addin.functions cotail_addin.files",
    "cotail_addin.udfs",
    "cotail_addin.hosts cotail_addin.validation",
    "cotail_addin.reports",
    "cotail_addin.cli",
]


DECLARING = ["cotail", "cotail.tables", "cotail.submission", "cotail.quote", "cotail.toolkit"]


def source_files():
    return {
        ".".join(path.relative_to(ROOT / folder).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for folder in ("engine", "addin")
        for path in (ROOT / folder).rglob("*.py")
    }


def imports():
    files = source_files()
    found = {module: set() for module in files}
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                children = (f"{node.module}.{alias.name}" for alias in node.names)
                found[module] |= {child if child in files else node.module for child in children}
    return found


def place(module):
    """The module's height and package. Shared basics are lowest; ``cotail`` tops the engine."""
    package = ".".join(module.split(".")[:2])
    heights = (height for height, layer in enumerate(LAYERS) if package in layer.split())
    return next(heights, -1), package


def test_imports_follow_the_layers_and_never_loop():
    graph = imports()
    graphlib.TopologicalSorter(graph).prepare()
    for module, used in graph.items():
        for other in used & graph.keys():
            (own, package), (theirs, their_package) = place(module), place(other)
            assert theirs < own or their_package == package or theirs == own == -1, (module, other)


def test_rating_never_sees_a_cell():
    for module, used in imports().items():
        if module.startswith(("cotail.rating", "cotail.pricing", "cotail.risk", "cotail.law")):
            assert not [name for name in used if name.startswith("cotail.tables")], module


def engine_names_in_the_addin():
    """Triples of the add-in's module, the engine's module and the name."""
    for module, path in source_files().items():
        if not module.startswith("cotail_addin"):
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "cotail":
                yield from ((module, node.module, alias.name) for alias in node.names)
            elif isinstance(node, ast.Import):
                assert not [each for each in node.names if each.name.startswith("cotail.")], module
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == "cotail":
                yield module, "cotail", node.attr


def test_the_addin_imports_only_declared_names_and_none_is_declared_in_vain():
    declared = {(module, name) for module in DECLARING for name in import_module(module).__all__}
    used = {(module, name) for _, module, name in engine_names_in_the_addin()}
    assert used - declared == {("cotail", "__version__")}
    assert {module for module, _ in declared - used} == {"cotail"}


def test_reports_read_the_quote_and_not_its_submission():
    for module, path in source_files().items():
        if module.startswith("cotail_addin.reports.quote"):
            text = path.read_text(encoding="utf-8")
            assert not re.search(r"\bSubmission\b|\bEntries\b|quote\._", text), module


def test_the_engine_needs_only_what_the_browser_has():
    used = {
        name.split(".")[0]
        for module, names in imports().items()
        if module.split(".")[0] == "cotail" and module != "cotail.display.plots"
        for name in names
    }
    assert used - sys.stdlib_module_names == {"cotail", "numpy", "scipy", "pandas"}


def test_plots_need_only_matplotlib_besides():
    used = {name.split(".")[0] for name in imports()["cotail.display.plots"]}
    assert used - sys.stdlib_module_names == {"cotail", "numpy", "matplotlib"}


def test_the_long_commands_still_import():
    """No other test runs them all, so a moved name would break one unseen."""
    for folder in ("benchmarks", "studies"):
        for path in (ROOT / "tests" / folder).glob("*.py"):
            assert import_module(f"tests.{folder}.{path.stem}").__file__ == str(path)
