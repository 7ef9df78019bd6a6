"""Which hunt each row of a table belongs to, where its cell is no plain year."""

from moosectl.errors import Place
from moosectl.fit.records.cells import Season
from moosectl.fit.records.dates import readings_of
from moosectl.fit.records.remarks import Remarks

_HUNT_STARTS = 8  # the month; a survey before it follows the hunt of the year before
_CALVING_ENDS, _HUNT_ENDS = 6, 10  # months; a survey from the one to the other is no winter herd


def hunt_before(
    season: Season, column: list[Season], place: Place, written: str, remarks: Remarks
) -> int:
    """The hunt that a survey of this date follows."""
    if not season.month:
        return season.year
    months = readings_of(season.month, [other.month for other in column if other.month])
    hunts = {season.year - (month < _HUNT_STARTS) for month in months}
    if len(hunts) > 1:
        remarks.warnings.append(
            f'{place}: "{written}" could follow the hunt of {min(hunts)} or of {max(hunts)}, as '
            f"day and month may be in either order. {max(hunts)} is taken. Write the year of the "
            "hunt before the count."
        )
    elif all(_CALVING_ENDS <= month < _HUNT_ENDS for month in months):
        remarks.warnings.append(
            f'{place}: the count of "{written}" is taken for the herd in the winter after the '
            f"hunt of {min(hunts)}. If it was made between calving and the hunt, take that "
            f"autumn's kills from it, and write {season.year} as its year."
        )
    return max(hunts)
