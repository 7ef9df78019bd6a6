"""A scenario's values in words, with units, beside the model's defaults."""

from collections.abc import Iterator

from moosectl.modelling.keys import Tree, flattened
from moosectl.scenario.keys import STUDY_BLOCKS, describe, keys_of
from moosectl.scenario.merging import merged, with_defaults_settled
from moosectl.scenario.scenario import Scenario
from moosectl.scenario.writing import as_text
from moosectl.tables import Row, Table, from_rows

NAMES = ("case", "assumption", "value", "unit", "default", "changed", "key")
ALL_CASES = "all"


def assumptions(scenario: Scenario) -> Table:
    """The values that all cases start from, then each case's differences from those."""
    model = scenario.model
    defaults = flattened(with_defaults_settled(model, merged(model, ())))
    base = flattened(with_defaults_settled(model, merged(model, scenario.base)))
    # An optional block is none by default, yet its keys have defaults of their own.
    opened = flattened({name: keys_of(model).children[name].opened() for name in STUDY_BLOCKS})
    swept = {a.key for axis in scenario.axes for a in axis.listed[0]}

    def rows(case: str, values: Tree, keys: list[str]) -> Iterator[Row]:
        for key in keys:
            title, unit = describe(model, key, scenario.cases[0].currency)
            value, default = values.get(key), defaults.get(key, opened.get(key))
            shown = [v if type(v) in (float, int) else as_text(v) for v in (value, default)]
            title += " (a sweep varies it)" if key in swept else ""
            cells = (case, title, shown[0], unit, shown[1], value != default, key)
            yield dict(zip(NAMES, cells, strict=True))

    set_somewhere = [
        k for k in base | defaults if base.get(k) is not None or defaults.get(k) is not None
    ]
    table = list(rows(ALL_CASES, base, set_somewhere))
    for case in scenario.cases:
        values = flattened(case.tree)
        table += rows(case.name, values, [k for k in values | base if values.get(k) != base.get(k)])
    return from_rows(table, NAMES)
