"""Precast pieces from IFC models. Only `source` may be imported without the `ifc` extra."""
