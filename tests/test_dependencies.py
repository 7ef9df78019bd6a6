"""pyproject.toml declares what the code imports. `make lowest-check` tries the bounds."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from conftest import ROOT


def imported_packages():
    for path in (ROOT / "moosectl").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_import_is_declared_with_a_lower_bound_and_nothing_else_is():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = [*project["dependencies"], *extras["app"], *extras["certify"], *extras["cluster"]]
    providers = packages_distributions()
    needed = {
        re.sub(r"[_.]", "-", providers.get(package, [package])[0]).lower()
        for package in set(imported_packages()) - sys.stdlib_module_names - {"moosectl"}
    }
    assert {requirement.partition(">=")[0] for requirement in declared} == needed
    assert all(">=" in requirement for requirement in declared)
