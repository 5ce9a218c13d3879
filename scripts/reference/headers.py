"""The reference pages of the C and the C++ header.

The headers are laid out by clang-format, so a declaration can be told by its
lines. It starts after its comment, and ends on the first line that closes all
of its braces and ends in a semicolon or a brace. A comment of the form
`---- Title ----` starts a section.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from page import Page

COMMENT_MARKS = re.compile(r"^\s*(/\*|\*(?!/)|///?) ?|\s*\*/$")
SECTION = re.compile(r"---- (.*) ----")


@dataclass
class Declaration:
    """A declaration with the comment above it."""

    comment: str
    code: str
    #: The title of the section that starts here, if one does.
    section: str | None

    @property
    def name(self) -> str:
        if self.code.startswith("enum {"):
            return ", ".join(re.findall(r"(\w+) = ", self.code))
        named = re.match(
            r"(?:typedef struct|using|enum class|class) (\w+)", self.code)
        function = re.search(r"(\w+)\(", self.code)
        return (named or function)[1]


def is_comment(line: str) -> bool:
    return COMMENT_MARKS.match(line) is not None


def comment_text(lines: list[str]) -> str:
    return "\n".join(COMMENT_MARKS.sub("", line) for line in lines)


def is_complete(code: str) -> bool:
    is_balanced = code.count("{") == code.count("}")
    return is_balanced and code.endswith((";", "}"))


def declarations(source: str) -> Iterator[Declaration]:
    section = None
    comment: list[str] = []
    code: list[str] = []
    for line in filter(str.strip, textwrap.dedent(source).splitlines()):
        if title := SECTION.search(line):
            section = title[1]
        elif not code and is_comment(line):
            comment.append(line)
        else:
            code.append(line)

        if is_complete("\n".join(code)):
            yield Declaration(comment_text(comment), "\n".join(code), section)
            section = None
            comment = []
            code = []


def between(text: str, start: str, end: str) -> str:
    return text.split(start, 1)[1].rsplit(end, 1)[0]


def start_page(title: str, header: Path) -> Page:
    """The comment above the header's include guard opens the page."""
    page = Page(title, header)
    opening = header.read_text("utf-8").split("#ifndef", 1)[0]
    page.text(comment_text(opening.splitlines()))
    return page


def c_page(header: Path) -> Page:
    page = start_page("C reference", header)
    page.text("[C, C++ and Python](../native.md) says how to install it.")
    body = between(header.read_text("utf-8"), '"C" {\n#endif', "#ifdef")
    for declaration in declarations(body):
        if declaration.section:
            page.heading(2, declaration.section)
        if not declaration.code.startswith("enum"):
            page.heading(3, f"`{declaration.name}`")
        page.description(declaration.name, declaration.comment)
        page.code("c", declaration.code)
    return page


def signature(declaration: Declaration) -> str:
    """A function without its initialisers and its body, or a whole type."""
    if declaration.code.startswith(("using", "enum")):
        return declaration.code
    head = re.match(r".*?\)[ a-z]*?(?= [{:])", declaration.code, re.DOTALL)
    return head[0].removeprefix("inline ") + ";"


def overload_sets(source: str) -> list[list[Declaration]]:
    """Groups the neighbours of one name, which share the first's comment."""
    sets: list[list[Declaration]] = []
    for declaration in declarations(source):
        if sets and sets[-1][0].name == declaration.name:
            sets[-1].append(declaration)
        else:
            sets.append([declaration])
    return sets


def add_cpp_scope(page: Page, source: str, class_name: str | None) -> None:
    """Adds the namespace's declarations, or a class's public ones."""
    for overloads in overload_sets(source):
        first = overloads[0]
        name = f"{class_name}::{first.name}" if class_name else first.name
        page.heading(3 if class_name else 2, f"`{name}`")
        page.description(name, first.comment)
        if first.code.startswith("class "):
            page.code("cpp", first.code.split(" {", 1)[0] + ";")
            members = between(first.code, "public:", "};")
            add_cpp_scope(page, members.split("private:")[0], first.name)
        else:
            page.code("cpp", "\n".join(map(signature, overloads)))


def cpp_page(header: Path) -> Page:
    page = start_page("C++ reference", header)
    page.text("The [C reference](c.md) lists the fields of those structs, and"
              " the [tutorial](../tutorial.md#the-same-in-c) has a whole"
              " program.")
    body = between(header.read_text("utf-8"), "namespace vslameval {",
                   "}  // namespace vslameval")
    public = re.sub(r"namespace detail \{.*?// namespace detail", "", body,
                    flags=re.DOTALL)
    add_cpp_scope(page, public, class_name=None)
    return page
