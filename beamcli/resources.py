"""Where the grammar and the example decks are."""

from pathlib import Path


def folder(name: str) -> Path:
    """`grammar` or `decks`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    shipped = package / "_data" / name
    return shipped if shipped.is_dir() else package.parent / name
