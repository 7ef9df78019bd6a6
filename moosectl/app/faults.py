"""Which field each message belongs beside."""

import re

from moosectl.app.form import FIT_FIELDS, GROUNDS, PREDATORS, SHARED_FIELDS
from moosectl.app.work import Work

_MOST = 20  # for one field


def by_field(work: Work, fields: list[str]) -> dict[str, list[str]]:
    """`fields` are those of the goals and quotas. A fault of no field is under "plan"."""
    found: dict[str, list[str]] = {}

    def add(field: str, text: str) -> None:
        found.setdefault(field, []).append(text)

    flags = {flag: flag for flag in FIT_FIELDS} | {"--set": PREDATORS, "--area": "add_area"}
    for problem in work.upload_faults:
        add("files", str(problem))
    for problem in (*work.area_faults, *work.fit_faults):
        field = flags.get(problem.place.source)
        add(field or "files", work.plain(problem.message if field else str(problem)))
    for problem in work.plan_faults.get(work.form.shown, ()):
        key = re.sub(r"^cases\..*?\.(?=constraints\.|plan\.)", "", problem.key)
        within = (name for name in (*fields, *SHARED_FIELDS) if f"{name}.".startswith(f"{key}."))
        if key.startswith(GROUNDS):
            ground = key.removeprefix(GROUNDS).removeprefix(".")
            add(GROUNDS, f"{ground}: {problem.message}" if ground else problem.message)
        elif field := "name" if key == "cases" else next(within, None):
            add(field, problem.message)
        else:
            add("plan", work.plain(str(problem)))
    return {field: texts[:_MOST] + ["…"] * (len(texts) > _MOST) for field, texts in found.items()}
