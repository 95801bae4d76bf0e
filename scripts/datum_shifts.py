"""Writes packages/core/src/geo/datum-shifts.json and datum-names.json from PROJ's copy of the EPSG dataset.

Usage: python3 scripts/datum_shifts.py /usr/share/proj/proj.db

Each key is a datum's shift to WGS 84, as +towgs84 takes it. Its value lists the codes of the systems on that datum.
The second file gives one such code for each name of a datum, since a Shapefile's .prj has only the name.
"""
import json
import math
import re
import sqlite3
import sys
from pathlib import Path

TRANSLATION, POSITION_VECTOR, COORDINATE_FRAME = 9603, 9606, 9607
ARC_SECONDS_BY_UNIT = {9104: 1, 9109: 0.206264806, 9113: 0.324, 9101: 206264.806, 1031: 0.001}

# Of a datum's several shifts, the one for the widest area comes last, and of those the most accurate.
SHIFTS = """
    select h.source_crs_code, method_code, tx, ty, tz, rx, ry, rz, rotation_uom_code, scale_difference
    from helmert_transformation h
    join usage u on u.object_table_name = 'helmert_transformation' and u.object_auth_name = 'EPSG' and u.object_code = h.code
    join extent e on e.auth_name = 'EPSG' and e.code = u.extent_code
    where h.auth_name = 'EPSG' and target_crs_code = 4326 and not h.deprecated and method_code in (?, ?, ?)
    order by round((north_lat - south_lat) * (east_lon - west_lon + 360 * (east_lon < west_lon))), -ifnull(accuracy, 999), h.code
"""
SYSTEMS = "select code from projected_crs where auth_name = 'EPSG' and geodetic_crs_code = ?"
NAMES = """
    select name, crs from (
        select d.name, c.code as crs from geodetic_datum d
        join geodetic_crs c on c.datum_auth_name = d.auth_name and c.datum_code = d.code
        where c.auth_name = 'EPSG' and c.type = 'geographic 2D'
        union
        select a.alt_name, c.code from alias_name a
        join geodetic_crs c on c.datum_auth_name = a.auth_name and c.datum_code = a.code
        where a.table_name = 'geodetic_datum' and a.source = 'ESRI' and c.auth_name = 'EPSG' and c.type = 'geographic 2D'
    ) order by crs desc
"""


def towgs84(method, tx, ty, tz, rx, ry, rz, unit, scale):
    if method == TRANSLATION:
        return [tx, ty, tz]
    factor = ARC_SECONDS_BY_UNIT[int(unit)] * (-1 if method == COORDINATE_FRAME else 1)
    return [tx, ty, tz, rx * factor, ry * factor, rz * factor, scale]


database = sqlite3.connect(sys.argv[1])
rows = database.execute(SHIFTS, (TRANSLATION, POSITION_VECTOR, COORDINATE_FRAME))
table = {}
for datum, shift in sorted({int(code): towgs84(int(method), *rest) for code, method, *rest in rows}.items()):
    if math.hypot(*shift[:3]) > 3:
        codes = [datum] + sorted(int(code) for code, in database.execute(SYSTEMS, (datum,)))
        table.setdefault(",".join(f"{round(value, 4) + 0:.10g}" for value in shift), []).extend(codes)

shifted = {code for codes in table.values() for code in codes}
names = {re.sub(r"^d_|[^a-z\d+]", "", name.lower()): int(code) for name, code in database.execute(NAMES) if int(code) in shifted}

for file, entries in ("datum-shifts.json", table.items()), ("datum-names.json", sorted(names.items())):
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries)
    (Path(__file__).parent.parent / "packages/core/src/geo" / file).write_text("{\n" + lines + "\n}\n")
