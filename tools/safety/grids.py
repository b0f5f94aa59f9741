"""The parameter grids and the catalogues of OpenSCENARIO files. Their stories are not read."""

import itertools
from pathlib import Path
from xml.etree import ElementTree

from .scene import Body

TYPES = {"motorbike": "motorcycle"}  # where Hairpin's name differs


class Parameters(dict[str, str]):
    def number(self, name: str) -> float:
        return float(self[name])

    def speed(self, name: str) -> float:
        """In m/s, of one given in km/h."""
        return float(self[name]) / 3.6


def _axis(element: ElementTree.Element) -> list[dict[str, str]]:
    if sets := element.findall(".//ParameterValueSet"):
        return [{a.attrib["parameterRef"]: a.attrib["value"] for a in values} for values in sets]
    name = element.attrib["parameterName"]
    span = element.find("DistributionRange")
    if span is None:
        return [{name: item.attrib["value"]} for item in element.iter("Element")]
    step, low = float(span.attrib["stepWidth"]), float(span[0].attrib["lowerLimit"])
    count = round((float(span[0].attrib["upperLimit"]) - low) / step) + 1
    return [{name: f"{low + i * step:g}"} for i in range(count)]


def read_grid(path: Path) -> list[Parameters]:
    """Every combination in a file of variations, over the defaults of its scenario."""
    root = ElementTree.parse(path).getroot()
    template = ElementTree.parse(path.parent / next(root.iter("ScenarioFile")).attrib["filepath"])
    declared = template.findall("ParameterDeclarations/ParameterDeclaration")
    defaults = {item.attrib["name"]: item.attrib["value"] for item in declared}
    grid = []
    for choice in itertools.product(*map(_axis, next(root.iter("Deterministic")))):
        grid.append(Parameters(defaults))
        for values in choice:
            grid[-1].update(values)
    return grid


def read_catalogs(folder: Path) -> dict[str, Body]:
    bodies = {}
    for path in sorted(folder.rglob("*.xosc")):
        for entry in ElementTree.parse(path).findall("Catalog/*[BoundingBox]"):
            category = entry.get("vehicleCategory") or entry.get("pedestrianCategory") or "fixed"
            size = next(entry.iter("Dimensions")).attrib
            bodies[entry.attrib["name"]] = Body(
                TYPES.get(category, category), float(size["length"]), float(size["width"])
            )
    return bodies
