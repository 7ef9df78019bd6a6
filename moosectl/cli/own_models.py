"""`init-model` and `check-model`, for those who write a model of their own."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moosectl.cli.exit_codes import NOT_ANSWERED
from moosectl.cli.options import with_options
from moosectl.cli.starting import create, quoted
from moosectl.errors import refusal
from moosectl.registry import BUILT_IN

if TYPE_CHECKING:
    from moosectl.cli.session import Session


@with_options("quiet", "debug")
def init_model(
    session: "Session",
    file: Annotated[Path, typer.Argument(metavar="FILE.py", help="The model's file, to create.")],
) -> None:
    """Write a commented model to start from, and a scenario for it."""
    from moosectl.output.terminal import say

    if file.suffix != ".py":
        raise refusal(str(file), "a model is a Python file. Give a name that ends in .py.")
    name = "-".join(re.findall(r"[^\W_]+", file.stem)) or "model"
    name = f"my-{name}" if name in BUILT_IN else name
    stem = re.sub(r"[^\w .-]", "_", file.stem)  # it goes into a docstring
    texts = {}
    for path in (file, file.with_suffix(".yaml")):
        text = Path(__file__).with_name(f"starter_model{path.suffix}").read_text(encoding="utf-8")
        texts[path] = re.sub("NAME|FILE", lambda word: name if word[0] == "NAME" else stem, text)
    create({path: text.encode() for path, text in texts.items()})
    if not session.options.quiet:
        model, scenario = map(quoted, texts)
        say(f"Wrote {model} and {scenario}. Edit them, then:")
        say(f"  moosectl check-model {model}\n  moosectl run {scenario} --model-file {model}")


@with_options("overrides", "model_files", "quiet", "debug")
def check_model(
    session: "Session",
    model: Annotated[
        str, typer.Argument(metavar="NAME-OR-FILE", help="A model's name, or its Python file.")
    ],
) -> None:
    """Check that a model is well formed, and that the solvers agree on it."""
    from moosectl.output.printing import print_summary
    from moosectl.output.summaries.check_model import summarise_checks
    from moosectl.output.terminal import say
    from moosectl.registry import add_file, known_names
    from moosectl.studies.check_model import checks_of

    is_file = model.endswith(".py") or (model not in known_names() and Path(model).is_file())
    for name in add_file(Path(model)) if is_file else [model]:
        with session.progress("Checking"):
            checks = list(checks_of(name, session.options.overrides or ()))
        if not session.options.quiet:
            print_summary(summarise_checks(name, checks))
        for check in checks:
            if check.faults:
                say("\n".join(f"{model}: {fault}" for fault in check.faults), "red", stderr=True)
                session.code = max(session.code, NOT_ANSWERED)
