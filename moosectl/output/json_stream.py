"""`--json`: results as one JSON document, written a part at a time."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from moosectl.results import Result
from moosectl.tables import to_rows


def write_json(
    stream: TextIO, results: Sequence[tuple[Result, list[Path]]], errors: Sequence[str]
) -> None:
    stream.write(f'{{"errors": {json.dumps(errors)}, "results": [')
    for number, (result, files) in enumerate(results):
        head = {"name": result.name, "command": result.command, "ok": result.ok}
        head |= {"warnings": result.warnings, "files": [str(path) for path in files]}
        stream.write(f'{"," * bool(number)}\n{json.dumps(head)[:-1]}, "tables": {{')
        for index, name in enumerate(result.tables):
            stream.write(f"{',' * bool(index)}\n{json.dumps(name)}: [")
            blank = dict.fromkeys(result.names(name))
            rows = (row for part in result.worded_parts(name) for row in to_rows(part))
            for line, row in enumerate(rows):
                stream.write(f"{',' * bool(line)}\n{json.dumps(blank | row)}")
            stream.write("]")
        stream.write("}}")
    stream.write("]}\n")
