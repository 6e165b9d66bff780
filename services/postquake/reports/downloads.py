"""Files that go with a result, besides the reports. No part of their names comes from a user."""

from postquake.assessment import Result
from postquake.assessment.report_settings import Language, UnitSystem
from postquake.reports.blocks import Table
from postquake.reports.contents import details
from postquake.reports.history_files import as_history_csv
from postquake.reports.locale import Locale
from postquake.reports.spreadsheets import as_csv, as_xlsx, sheets
from postquake.simulation.shear_export import opensees_script

_TABLES = (
    *("findings", "drift", "beam-damage", "advice", "repeat", "history", "members", "inspection", "explanations"),
    *("connections", "connection-notes", "slabs", "gauges-left-out", "capacity", "ground-motion"),
    *("modes", "frequency", "frequency-change", "stiffness", "model-fit", "replay"),
    *("sensors", "torsion", "methods", "skipped", "inputs", "attention"),
)
# Every name that `downloads` can give, for clearing a folder of an earlier event's files and no others.
NAMES = (
    "tables.xlsx",
    *(f"table-{name}.csv" for name in _TABLES),
    *(name for axis in "xy" for name in (f"histories-{axis}.csv", f"model-{axis}.py")),
)


def downloads(result: Result, *, language: Language | None = None, units: UnitSystem | None = None) -> dict[str, bytes]:
    """Contents by file name: the report's tables, the processed time histories, and the calibrated models."""
    locale = Locale.of(result, language, units)
    tables = sheets([block for block in details(result) if isinstance(block, Table)], locale)
    files = {"tables.xlsx": as_xlsx(tables)} | {f"table-{name}.csv": as_csv(rows) for name, rows in tables.items()}
    for axis, found in result.directions.items():
        if found.traces:
            files[f"histories-{axis}.csv"] = as_history_csv(found, locale)
        if model := found.model:
            files[f"model-{axis}.py"] = opensees_script(
                result.building.name,
                mass=model.mass_t,
                stiffness=model.stiffness_kn_m,
                yield_shear=model.yield_shear_kn,
                hardening=model.hardening,
                rayleigh=model.rayleigh,
            ).encode()
    return files
