"""What the generated pages of the API reference have in common."""

from __future__ import annotations

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


class Page:
    """A Markdown page that is put together from paragraphs."""

    def __init__(self, title: str, source: Path) -> None:
        self._source = source.relative_to(CHECKOUT).as_posix()
        self._paragraphs = [
            f"# {title}",
            "<!-- scripts/make-reference writes this page. Edit the comments"
            f" in {self._source}. -->"]

    def text(self, text: str) -> None:
        self._paragraphs.append(text)

    def heading(self, level: int, title: str) -> None:
        self.text(f"{'#' * level} {title}")

    def code(self, language: str, code: str) -> None:
        self.text(f"```{language}\n{code}\n```")

    def description(self, name: str, text: str | None) -> None:
        self.text(self.required(name, text))

    def required(self, name: str, text: str | None) -> str:
        """Returns the doc comment of a public name, which must have one."""
        if not text:
            raise SystemExit(
                f"error: {self._source}: {name} has no doc comment. Add one.")
        return text

    def save(self, path: Path) -> None:
        path.write_text("\n\n".join(self._paragraphs) + "\n", "utf-8")
