"""Small IFC4 models, made as an exporter would make them."""

import math

import ifcopenshell
import ifcopenshell.guid


class IfcModel:
    """Sizes are given in mm, whatever unit the model is written in."""

    def __init__(self, length_prefix="MILLI", mass_prefix="KILO"):
        self.file = file = ifcopenshell.file(schema="IFC4")
        self.scale = 1 if length_prefix else 0.001
        units = [file.createIfcSIUnit(None, "LENGTHUNIT", length_prefix, "METRE")]
        units.append(file.createIfcSIUnit(None, "MASSUNIT", mass_prefix, "GRAM"))
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self._axes())
        assignment = file.createIfcUnitAssignment(units)
        self._rooted("IfcProject", UnitsInContext=assignment, RepresentationContexts=[self.context])

    def box(self, kind, tag, size, at=(0, 0, 0), turned=0, material="Concrete C30/37"):
        length, width, height = (side * self.scale for side in size)
        corners = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width)]
        points = [self.file.createIfcCartesianPoint([float(x), float(y)]) for x, y in corners]
        outline = self.file.createIfcPolyline([*points, points[0]])
        profile = self.file.createIfcArbitraryClosedProfileDef("AREA", None, outline)
        up = self.file.createIfcDirection((0.0, 0.0, 1.0))
        solid = self.file.createIfcExtrudedAreaSolid(profile, self._axes(), up, height)
        body = self.file.createIfcShapeRepresentation(self.context, "Body", "SweptSolid", [solid])
        element = self._rooted(
            kind,
            Tag=tag,
            ObjectPlacement=self.file.createIfcLocalPlacement(None, self._axes(at, turned)),
            Representation=self.file.createIfcProductDefinitionShape(None, None, [body]),
        )
        if material:
            made_of = self.file.createIfcMaterial(material)
            self._rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=made_of)
        return element

    def cut(self, element, size, at, turned=0):
        opening = self.box("IfcOpeningElement", None, size, at, turned, material=None)
        self._rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=opening)

    def assembly(self, tag, *parts):
        whole = self._rooted("IfcElementAssembly", Tag=tag)
        self.join(whole, *parts)
        return whole

    def join(self, whole, *parts):
        self._rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=parts)

    def state(self, element, set_name, **values):
        """Each value is (its IFC type, the value)."""
        members = [
            self.file.createIfcPropertySingleValue(name, None, self.file.create_entity(*value))
            for name, value in values.items()
        ]
        properties = self._rooted("IfcPropertySet", Name=set_name, HasProperties=members)
        self._rooted(
            "IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=properties
        )

    def saved(self):
        return self.file.to_string().encode()

    def _rooted(self, kind, **attributes):
        return self.file.create_entity(kind, GlobalId=ifcopenshell.guid.new(), **attributes)

    def _axes(self, at=(0, 0, 0), turned=0):
        origin = self.file.createIfcCartesianPoint([float(x * self.scale) for x in at])
        along = (math.cos(math.radians(turned)), math.sin(math.radians(turned)), 0.0)
        directions = map(self.file.createIfcDirection, ((0.0, 0.0, 1.0), along))
        return self.file.createIfcAxis2Placement3D(origin, *directions)
