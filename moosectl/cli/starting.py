"""`init`, `examples` and `schema`, which help to write a scenario."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.options import with_options
from moosectl.errors import refusal
from moosectl.scenario.examples import RECORDS, find_example
from moosectl.scenario.examples import examples as bundled

if TYPE_CHECKING:
    from moosectl.cli.session import Session

_RECORDS = "example-records"


@with_options("quiet", "debug")
def init(
    session: "Session",
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="The file to create.")] = Path(
        "scenario.yaml"
    ),
    example: Annotated[
        str,
        typer.Option(
            "--from",
            metavar="EXAMPLE",
            help="The bundled example to copy, or a fit's folder to set goals for. "
            f"{_RECORDS} copies the made-up records.",
        ),
    ] = "starter",
) -> None:
    """Write a commented scenario file to start from."""
    from moosectl.output.terminal import say
    from moosectl.scenario.advice import unknown_choice

    if source := find_example(example):
        content = source.read_bytes()
        command = "plan" if example.endswith("-plan") else "run"
    elif example == _RECORDS:
        if file.suffix.lower() != ".csv":
            raise refusal(str(file), "records are a table. Give a name such as records.csv.")
        content, command = RECORDS.read_bytes(), "fit"
    elif os.path.exists(example):  # noqa: PTH110
        from moosectl.fit.goals_file import fitted_file, goals_text

        content, command = goals_text(fitted_file(Path(example)), file).encode(), "plan"
    else:
        fix = "Or give the folder of a fit."
        raise refusal("--from", f"{unknown_choice(example, (*bundled(), _RECORDS))} {fix}")
    create({file: content})
    if not session.options.quiet:
        say(f"Wrote {file}. Edit it, then: moosectl {command} {quoted(file)}")


def create(contents: dict[Path, bytes]) -> None:
    """Writes new files, or none of them if one exists."""
    from moosectl.output.folder import writing

    for file in contents:
        with writing(file, "another place"):
            if file.exists():
                raise refusal(
                    str(file), "this file exists, and is left as it is. Choose another name."
                )
    for file, content in contents.items():
        with writing(file, "another place"):
            file.parent.mkdir(parents=True, exist_ok=True)
            with file.open("xb") as stream:
                stream.write(content)


def quoted(file: Path) -> str:
    return f'"{file}"' if " " in str(file) else str(file)


@with_options("debug")
def examples(
    session: "Session",
    as_json: Annotated[bool, typer.Option("--json", help="Print the list as JSON.")] = False,
) -> None:
    """List the bundled examples."""
    import yaml

    from moosectl.output.printing import print_summary
    from moosectl.output.summaries import Grid, Summary
    from moosectl.registry import DEFAULT_MODEL

    files = {name: yaml.safe_load(path.read_bytes()) for name, path in bundled().items()}
    rows = [
        {
            "name": name,
            "model": keys.get("model", DEFAULT_MODEL),
            "description": keys["description"],
        }
        for name, keys in files.items()
    ]
    if as_json:
        print(json.dumps(rows, indent=2))
        return
    lines = []
    for model in dict.fromkeys([DEFAULT_MODEL, *(row["model"] for row in rows)]):
        lines += [
            [model],
            *([f"  {r['name']}", r["description"]] for r in rows if r["model"] == model),
        ]
    advice = ["Solve one:  moosectl run NAME", "Copy one:   moosectl init my.yaml --from NAME"]
    print_summary(
        Summary("Bundled examples", advice, [Grid("By model", ["Name", "Shows"], lines, 2)])
    )


@with_options("model_files", "debug")
def schema(session: "Session") -> None:
    """Print the JSON Schema of scenario files, for editors."""
    from moosectl.scenario.json_schema import json_schema

    print(json.dumps(json_schema(), indent=2))
