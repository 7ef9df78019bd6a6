"""The handout's look back: what hunters saw and weighed, and how the last plan went."""

from dataclasses import dataclass

from moosectl.output.handout.facts import Facts

_YEARS = 10
_DECIMALS = {"females_per_male": 1, "calves_per_female": 2, "calf_weight": 0}


@dataclass(frozen=True)
class History:
    years: list[str]
    lines: list[tuple[str, list[str]]]


def history_of(facts: Facts) -> History | None:
    say, start = facts.say, facts.case.first_year
    known = {name: past for name in _DECIMALS if (past := facts.past(name))}
    years = [y for y in range(start - _YEARS, start) if any(y in past for past in known.values())]
    lines = [
        (say(name), [say.number(past[y], _DECIMALS[name]) if y in past else "" for y in years])
        for name, past in known.items()
    ]
    return History([str(year) for year in years], lines) if years else None


def last_plan_of(facts: Facts) -> str:
    say, quotas, shot = facts.say, facts.past("quota"), facts.past("harvest")
    if not (years := sorted(quotas.keys() & shot.keys())):
        return ""
    last = years[-1]
    span = f"{years[0]}–{last}" if years[1:] else str(last)
    planned, taken = (say.number(sum(one[year] for year in years)) for one in (quotas, shot))
    texts = [say("last_plan_kills", years=span, planned=planned, shot=taken)]
    for name, shown in (("seen_per_effort", facts.seen), ("herd", say.number)):
        expected, found = facts.past(f"planned_{name}").get(last), facts.past(name).get(last)
        if expected is not None and found is not None:
            texts.append(
                say(f"last_plan_{name}", year=last, expected=shown(expected), found=shown(found))
            )
    return " ".join(texts)
