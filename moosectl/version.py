"""Which code this is. A version is given by hand, so a hash of the source goes with it."""

import os
from functools import cache
from pathlib import Path

__version__ = "1.2.0"

_SOURCE = (".py", ".yaml", ".html", ".csv")


@cache
def source_hash() -> str:
    return hash_of(Path(__file__).parent)


def identity() -> str:
    return named(__version__, source_hash())


def named(version: str, source: str) -> str:
    return f"{version} (source {source})"


def hash_of(package: Path) -> str:
    """The same for a checkout with any line endings, and for the wheel built from it."""
    from hashlib import sha256

    files = {}
    for folder, inner, names in os.walk(package):
        # Bytecode, editors' files, and the examples that only a wheel has inside the package.
        inner[:] = [name for name in inner if not name.startswith(("_", "."))]
        prefix = Path(folder).relative_to(package).as_posix()
        for name in names:
            if name.endswith(_SOURCE) and not name.startswith("."):
                files[f"{prefix}/{name}"] = Path(folder, name)
    digest = sha256()
    for name in sorted(files):
        content = files[name].read_bytes().replace(b"\r\n", b"\n")
        digest.update(b"%s\0%s\0" % (os.fsencode(name), content))
    return digest.hexdigest()[:12]
