"""The columns that hold a plan's quotas in the area's own terms, and their English titles."""

from moosectl.modelling.wildlife import YEARLING_OF
from moosectl.scenario.case import Case
from moosectl.scenario.categories import Categories


def quota_columns(case: Case) -> dict[str, tuple[str, str]]:
    """By column: a name for translations, and the title."""
    labels, categories = case.declared.labels, Categories.of(case.declared.classes, case.plan)
    if not categories.differ:
        return {f"quota_{name}": (name, labels[name]) for name in categories.classes}
    titles = {young: f"yearling {labels[adult]}" for adult, young in YEARLING_OF.items()} | labels
    return {
        f"category_{name}": (f"{name}_with_yearlings", f"{titles[name]} (incl. yearlings)")
        if parts[1:]
        else (name, titles[name])
        for name, parts in categories.by_category.items()
    }
