"""For each EPSG code and place in degrees, gives the place in that system's coordinates, as PROJ finds it."""
import json
import sys

from osgeo import osr


def system(code):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


places = json.load(sys.stdin)
print(json.dumps([osr.CoordinateTransformation(system(4326), system(code)).TransformPoint(*place)[:2] for code, place in places]))
