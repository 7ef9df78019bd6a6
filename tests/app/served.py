"""A real `moosectl app`, and made-up records to give it."""

import subprocess
from contextlib import contextmanager

from conftest import MOOSECTL, ROOT

HEADER, *SEASONS = (ROOT / "examples" / "records.csv").read_text(encoding="utf-8").split()
NEXT_SEASON = "2020,140,85,70,84,5050,2460,480,1120,670"


def records(*areas, more=()):
    rows = (f"{area},{season}" for area in areas for season in (*SEASONS, *more))
    return "\n".join([f"area,{HEADER}", *rows]).encode()


@contextmanager
def served(**options):
    command = [*MOOSECTL, "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
