"""Asks PROJ, through GDAL, how coordinate systems are spelt and where they put points.

Reads a JSON list of systems from standard input, or {"every": n} for each nth of EPSG's. Writes
a line of JSON for each. Points are [x, y], or null where PROJ has no answer.
"""

import json
import math
import re
import struct
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
SHARES = [(0.5, 0.5), (0.1, 0.13), (0.9, 0.12), (0.11, 0.9), (0.88, 0.9)]
FORMATS = ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2015", "WKT2_2019"]
TIFF = "/vsimem/keys.tif"


def system_of(text):
    system = osr.SpatialReference()
    system.SetFromUserInput(text)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def moved(source, target, points, ballpark):
    """A ballpark transformation leaves out the datum shift."""
    options = osr.CoordinateTransformationOptions()
    options.SetBallparkAllowed(ballpark)
    way = osr.CreateCoordinateTransformation(source, target, options)
    if not (way and way.this):
        return [None for _ in points]
    images = [way.TransformPoint(*point)[:2] for point in points]
    return [image if math.isfinite(sum(image)) else None for image in images]


def geo_keys(system):
    raster = gdal.GetDriverByName("GTiff").Create(TIFF, 1, 1)
    raster.SetSpatialRef(system)
    raster = None
    file = gdal.VSIFOpenL(TIFF, "rb")
    data = bytes(gdal.VSIFReadL(1, 1 << 16, file))
    gdal.VSIFCloseL(file)
    keys = {"directory": [], "doubles": [], "ascii": ""}
    (start,) = struct.unpack_from("<I", data, 4)
    for entry in range(struct.unpack_from("<H", data, start)[0]):
        tag, _, count, at = struct.unpack_from("<HHII", data, start + 2 + 12 * entry)
        if tag == 34735:
            keys["directory"] = struct.unpack_from(f"<{count}H", data, at)
        elif tag == 34736:
            keys["doubles"] = struct.unpack_from(f"<{count}d", data, at)
        elif tag == 34737:
            keys["ascii"] = data[at : at + count].decode()
    return keys


def area_of(system):
    area = system.GetAreaOfUse()
    return area.west_lon_degree, area.south_lat_degree, area.east_lon_degree, area.north_lat_degree


def places_in(west, south, east, north):
    width = east - west + (360 if east < west else 0)
    return [[(west + x * width + 180) % 360 - 180, south + y * (north - south)] for x, y in SHARES]


def answer(request):
    system = system_of(request["system"])
    places = places_in(*request.get("area") or area_of(system))
    base = system.CloneGeogCS()
    meridian = float(base.GetAttrValue("PRIMEM", 1) or 0)
    unit = math.degrees(base.GetAngularUnits())
    on_base = [[(lon - meridian) / unit, lat / unit] for lon, lat in places]
    texts = {name: system.ExportToWkt([f"FORMAT={name}"]) for name in FORMATS}
    keys = {"keys": geo_keys(system)}
    if texts["WKT1_GDAL"] and "EXTENSION" not in texts["WKT1_GDAL"]:
        bare = re.sub(r",AUTHORITY\[[^]]*\]", "", texts["WKT1_GDAL"])
        keys["user-defined keys"] = geo_keys(system_of(re.sub(r'"[^"]*"', '"own"', bare, count=1)))
    return {
        **request,
        "places": places,
        "unshifted": moved(base, system, on_base, ballpark=True),
        "shifted": moved(system_of("EPSG:4326"), system, places, ballpark=False),
        "texts": {name: text for name, text in texts.items() if text},
        "keys": {name: value for name, value in keys.items() if value["directory"]},
    }


def listed(every):
    kinds = (osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_PROJECTED)
    infos = osr.GetCRSInfoListFromDatabase("EPSG")
    codes = sorted({int(i.code) for i in infos if i.type in kinds and not i.deprecated})
    return [{"system": f"EPSG:{code}"} for code in codes[::every]]


asked = json.load(sys.stdin)
for each in listed(asked["every"]) if isinstance(asked, dict) else asked:
    print(json.dumps(answer(each)))
