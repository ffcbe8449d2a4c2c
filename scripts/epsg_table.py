"""Rewrites the two EPSG tables in src/geo/crs from the database that comes with pyproj.

    pip install pyproj && python3 scripts/epsg_table.py

src/geo/crs/table.ts describes their layout.
"""

import gzip
import json
import math
import re
import sqlite3
import warnings
from pathlib import Path

from pyproj import CRS, database, datadir, proj_version_str
from pyproj.crs import Ellipsoid, PrimeMeridian
from pyproj.exceptions import CRSError
from pyproj.transformer import TransformerGroup

FOLDER = Path(__file__).parent.parent / "src" / "geo" / "crs"
DATABASE = sqlite3.connect(Path(datadir.get_data_dir()) / "proj.db")
ARC_SECOND = math.pi / 180 / 3600
UNKNOWN_ACCURACY = 9999
# The steps of a pipeline that move no point on the ground.
HARMLESS_STEPS = {"pipeline", "noop", "axisswap", "unitconvert", "push", "pop", "cart", "longlat"}


def rows(query, *values):
    return DATABASE.execute(query, values).fetchall()


def codes(table, condition="1"):
    found = rows(f"select code from {table} where auth_name = 'EPSG' and {condition}")
    return sorted(int(code) for code, in found)


def key_of(name):
    """As `keyOf` in crs_table.ts."""
    return re.sub(r"[^a-z0-9+]", "", re.sub(r"^(d|gcs)_", "", name.lower()))


def aliases(table, code, source="%"):
    query = "select alt_name from alias_name where table_name = ? and code = ? and source like ?"
    return [name for name, in rows(f"{query} and auth_name = 'EPSG'", table, code, source)]


def spelling(crs, version):
    try:
        return crs.to_wkt(version)
    except CRSError:
        return None


def wkt_of(crs, code):
    """WKT 1, which a .prj needs, unless it cannot express the system."""
    method = crs.coordinate_operation.method_name if crs.is_projected else ""
    directions = {axis.direction for axis in crs.axis_info}
    loses_sphere = "Spherical" in method and crs.ellipsoid.inverse_flattening != 0
    loses_axes = "west" in directions and "South Orientated" not in method
    if not (loses_sphere or loses_axes):
        if wkt := spelling(crs, "WKT1_GDAL"):
            return wkt
        if wkt := spelling(crs, "WKT1_ESRI"):
            return f'{wkt[:-1]},AUTHORITY["EPSG","{code}"]]'
    return crs.to_wkt("WKT2_2019")


def system_lines():
    """Current systems come first, so that a name finds them before their forerunners."""
    kinds = [("geodetic_crs", "type = 'geographic 2D'"), ("projected_crs", "1")]
    for deprecated in (0, 1):
        for table, condition in kinds:
            for code in codes(table, f"{condition} and deprecated = {deprecated}"):
                crs = CRS.from_epsg(code)
                keys = {key_of(name) for name in [crs.name, *aliases(table, code, "ESRI")]}
                if crs.is_projected:
                    conversion = crs.coordinate_operation.to_json_dict().get("id")
                    keys.add(f"conversion{conversion['code']}" if conversion else "")
                yield f"{code}\t{' '.join(sorted(keys))}\t{wkt_of(crs, code)}"
    for code in codes("geodetic_crs", "type = 'geographic 3D'") + codes("compound_crs"):
        if flat := CRS.from_epsg(code).to_2d().to_epsg(min_confidence=70):
            if flat != code:
                yield f"{code}\t\t{flat}"


def helmert_of(step):
    """A step's seven parameters in the position-vector convention, about the Earth's centre."""
    value = lambda name: float(step.get(name, 0))
    turn = -1 if step.get("convention") == "coordinate_frame" else 1
    rotation = [turn * value(name) for name in ("rx", "ry", "rz")]
    rx, ry, rz = (angle * ARC_SECOND for angle in rotation)
    px, py, pz = (value(name) for name in ("px", "py", "pz"))
    scale = value("s") * 1e-6
    moved = [
        value("x") - (scale * px - rz * py + ry * pz),
        value("y") - (rz * px + scale * py - rx * pz),
        value("z") - (-ry * px + rx * py + scale * pz),
    ]
    sign = -1 if "inv" in step else 1
    return [sign * number for number in [*moved, *rotation, value("s")]]


def shift_of(pipeline):
    """One shift for a whole pipeline, or None if it needs a grid. Small shifts add."""
    total = [0] * 7
    for text in pipeline.split(" step "):
        step = dict((word.split("=") + [""])[:2] for word in text.split())
        if step.get("proj") in ("helmert", "molobadekas"):
            total = [a + b for a, b in zip(total, helmert_of(step))]
        elif step.get("proj") not in HARMLESS_STEPS:
            return None
    return [round(number, 6) + 0 for number in total]


def shifts_of(code):
    """The shifts to WGS 84, the most accurate first, and otherwise in PROJ's order."""
    found = []
    for way in TransformerGroup(f"EPSG:{code}", "EPSG:4326").transformers:
        shift = shift_of(way.definition)
        if shift and way.area_of_use and "ballpark" not in way.description.lower():
            accuracy = way.accuracy if way.accuracy >= 0 else UNKNOWN_ACCURACY
            offshore = "- offshore" in way.area_of_use.name
            found.append((offshore, accuracy, {"area": way.area_of_use.bounds, "toWgs84": shift}))
    return [shift for *_, shift in sorted(found, key=lambda entry: entry[:2])]


def datums():
    """A datum that differs from another only by its prime meridian is listed as that one."""
    by_name = {}
    query = """select d.code, d.name, min(g.code + 1e6 * g.deprecated) % 1e6
        from geodetic_datum d join geodetic_crs g on g.datum_code = d.code
        where d.auth_name = 'EPSG' and g.auth_name = 'EPSG' and g.type = 'geographic 2D'
        group by d.code order by d.prime_meridian_code, d.deprecated, d.code"""
    for code, name, geographic in rows(query):
        crs = CRS.from_epsg(int(geographic))
        plain = name.removesuffix(f" ({crs.prime_meridian.name})")
        if plain == name and name in by_name:
            plain = f"{name} {code}"
        if plain not in by_name:
            by_name[plain] = {
                "codes": [],
                "geographic": int(geographic),
                "keys": [],
                "axis": crs.ellipsoid.semi_major_metre,
                "flattening": crs.ellipsoid.inverse_flattening,
                "shifts": shifts_of(int(geographic)),
            }
        entry = by_name[plain]
        entry["codes"].append(int(code))
        names = [name.removesuffix(" ensemble"), name, crs.name, *aliases("geodetic_datum", code)]
        entry["keys"] = list(dict.fromkeys([*entry["keys"], *map(key_of, names)]))
    return list(by_name.values())


def named_numbers(query):
    return {code: [name, number] for code, name, number in rows(query)}


def parts():
    ellipsoids = {}
    for code in codes("ellipsoid"):
        shape = Ellipsoid.from_epsg(code)
        ellipsoids[code] = [shape.name, shape.semi_major_metre, shape.inverse_flattening]
    meridians = {}
    for code in codes("prime_meridian"):
        meridian = PrimeMeridian.from_epsg(code)
        radians = meridian.longitude * meridian.unit_conversion_factor
        meridians[code] = [meridian.name, math.degrees(radians)]
    units = named_numbers(
        """select code, name, conv_factor from unit_of_measure
        where auth_name = 'EPSG' and type in ('length', 'angle') and conv_factor is not null"""
    )
    return {"datums": datums(), "ellipsoids": ellipsoids, "meridians": meridians, "units": units}


def write(name, text):
    (FOLDER / name).write_bytes(gzip.compress(text.encode(), mtime=0))


warnings.simplefilter("ignore")
VERSION = database.get_database_metadata("EPSG.VERSION")
CREDIT = f"EPSG Geodetic Parameter Dataset {VERSION}, owned by IOGP; by PROJ {proj_version_str}"
write("systems.tsv.gz", "\n".join([CREDIT, *system_lines(), ""]))
write("parts.json.gz", json.dumps({"credit": CREDIT, **parts()}, separators=(",", ":")))
print(CREDIT)
