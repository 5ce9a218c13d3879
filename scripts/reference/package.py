"""The reference page of the Python package.

The sources are parsed and not imported, so neither numpy nor the native
library is needed. An attribute is described by the `#:` comment above it.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from page import Page

#: A longer signature gets a line for each parameter.
MAX_SIGNATURE_LENGTH = 100

#: The special methods that tell a user how to use an object.
LISTED_SPECIAL_METHODS = {"__len__", "__iter__", "__getitem__"}


def is_public(name: str) -> bool:
    return not name.startswith("_") or name in LISTED_SPECIAL_METHODS


def parameter(argument: ast.arg, default: ast.expr | None = None) -> str:
    text = ast.unparse(argument)
    return text if default is None else f"{text} = {ast.unparse(default)}"


def parameters(arguments: ast.arguments) -> list[str]:
    """The parameters as a caller sees them, that is, without `self`."""
    positional = arguments.posonlyargs + arguments.args
    required = [None] * (len(positional) - len(arguments.defaults))
    texts = list(map(parameter, positional, required + arguments.defaults))
    if arguments.vararg:
        texts.append("*" + parameter(arguments.vararg))
    elif arguments.kwonlyargs:
        texts.append("*")
    texts += map(parameter, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        texts.append("**" + parameter(arguments.kwarg))
    return [text for text in texts if text not in ("self", "cls")]


def signature(name: str, function: ast.FunctionDef) -> str:
    returned = ast.unparse(function.returns)
    result = "" if returned == "None" else f" -> {returned}"
    if any(ast.unparse(each) == "property"
           for each in function.decorator_list):
        return f"{name}: {returned}"

    texts = parameters(function.args)
    line = f"{name}({', '.join(texts)}){result}"
    if len(line) <= MAX_SIGNATURE_LENGTH:
        return line
    lines = "".join(f"    {text},\n" for text in texts)
    return f"{name}(\n{lines}){result}"


def comment_above(node: ast.stmt, lines: list[str]) -> str:
    upwards = (line.strip() for line in reversed(lines[:node.lineno - 1]))
    comment = list(takewhile(lambda line: line.startswith("#:"), upwards))
    return " ".join(line[2:].strip() for line in reversed(comment))


def attribute_rows(page: Page, statements: list[ast.stmt], prefix: str,
                   lines: list[str]) -> Iterator[str]:
    """A table's row for each public name that is assigned with the prefix."""
    for statement in statements:
        if isinstance(statement, ast.AnnAssign):
            target = ast.unparse(statement.target)
            type_name = f"`{ast.unparse(statement.annotation)}`"
        elif isinstance(statement, ast.Assign):
            target = ast.unparse(statement.targets[0])
            type_name = ""
        else:
            continue

        name = target.removeprefix(prefix)
        if target.startswith(prefix) and is_public(name):
            meaning = page.required(name, comment_above(statement, lines))
            cells = [f"`{name}`", type_name, meaning]
            escaped = [cell.replace("|", r"\|") for cell in cells]
            yield f"| {' | '.join(escaped)} |"


def add_function(page: Page, level: int, title: str,
                 function: ast.FunctionDef) -> None:
    page.heading(level, f"`{title}`")
    page.code("python", signature(function.name, function))
    page.description(title, ast.get_docstring(function))


def add_class(page: Page, node: ast.ClassDef, lines: list[str]) -> None:
    methods = {each.name: each for each in node.body
               if isinstance(each, ast.FunctionDef)}
    rows = list(attribute_rows(page, node.body, "", lines))

    page.heading(2, f"`{node.name}`")
    if constructor := methods.get("__init__"):
        page.code("python", signature(node.name, constructor))
        rows += attribute_rows(page, constructor.body, "self.", lines)
    page.description(node.name, ast.get_docstring(node))
    if rows:
        header = ["| attribute | type | meaning |", "|---|---|---|"]
        page.text("\n".join(header + rows))

    for name in filter(is_public, methods):
        add_function(page, 3, f"{node.name}.{name}", methods[name])


def exported_names(module: ast.Module) -> list[str]:
    return next(
        ast.literal_eval(each.value) for each in module.body
        if isinstance(each, ast.Assign)
        and ast.unparse(each.targets[0]) == "__all__")


def add_export(page: Page, name: str, package: Path) -> None:
    for path in sorted(package.glob("*.py")):
        source = path.read_text("utf-8")
        for node in ast.parse(source).body:
            if isinstance(node, ast.ClassDef) and node.name == name:
                add_class(page, node, source.splitlines())
                return
            if isinstance(node, ast.FunctionDef) and node.name == name:
                add_function(page, 2, name, node)
                return
    raise SystemExit(f"error: {package} exports {name}, and has no such name.")


def python_page(package: Path) -> Page:
    module = ast.parse((package / "__init__.py").read_text("utf-8"))
    names = exported_names(module)

    page = Page("Python reference", package)
    page.description("the package", ast.get_docstring(module))
    page.text("[C, C++ and Python](../native.md#python) says how to install"
              " it, and the [tutorial](../tutorial.md) has a whole program.")
    links = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
    page.text(f"`import vslameval` gives {links}.")
    for name in names:
        add_export(page, name, package)
    return page
