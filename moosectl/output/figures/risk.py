"""Fan charts, for `risk` and `plan`."""

from collections.abc import Iterator

from moosectl.output.figures import Chart, style
from moosectl.results import Result
from moosectl.tables import split

_QUANTITIES = {
    "stock_total": "Herd before the hunt (animals)",
    "harvest_total": "Harvest (animals a year)",
}


def draw(result: Result) -> Iterator[Chart]:
    assert result.scenario
    cases = list(split(result.table("quantiles"), "case").items())[: style.MOST_PANELS]
    for number, (case, table) in enumerate(cases, 1):
        rules = split(table, "rule")
        across = max(len(rules), 2)
        figure, axes = style.panels(
            2 * len(rules), 2.7, across, sharey="row" if len(rules) > 1 else False
        )
        pairs = [(quantity, rule) for quantity in _QUANTITIES for rule in rules]
        for one, (quantity, rule) in zip(axes, pairs, strict=True):
            years = split(rules[rule], "quantity")[quantity]
            at, colour = years["year"].astype(int), style.COLOURS[0]
            for low, high, shade, text in (
                ("q05", "q95", 0.15, "9 in 10 runs"),
                ("q25", "q75", 0.3, "Half the runs"),
            ):
                one.fill_between(
                    at, years[low], years[high], color=colour, alpha=shade, linewidth=0, label=text
                )
            one.plot(
                at, years["q50"], color=colour, marker="." if len(at) < 16 else "", label="Median"
            )
            style.label(
                one, "Year", _QUANTITIES[quantity], rule.replace("_", " ").capitalize(), years=True
            )
        for one in axes:
            one.set_ylim(bottom=0)
        style.legend(figure, axes)
        style.name_case(figure, case, len(result.scenario.cases))
        yield Chart(
            f"fan-{number}",
            f"{case}: the spread of the herd and the harvest over the runs.",
            figure,
        )
