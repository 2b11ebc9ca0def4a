"""Every list is counted before it is validated, whichever way it comes in."""

import subprocess
import sys

import pytest
from pydantic import BaseModel, ValidationError

from domain.counting import list_limits
from domain.design.policy import DesignPolicy
from domain.elements.parts import AnchorZone
from domain.model import Model

BOUNDED_OTHERWISE = {
    "AnchorZone.y_mm": (AnchorZone, {"width_mm": 100, "depth_mm": 100, "y_mm": ["x"] * 5000}),
    "DesignPolicy.systems": (DesignPolicy, {"systems": [f"system {n}" for n in range(5000)]}),
}
"""The OpenAPI document of 0.1.0 gave these no `maxItems`, and it may not be made tighter."""

UNDER_A_CAP = """
import json, resource
from domain.errors import BadInput
from services.plant.streams.entries import read_entry

with open("/proc/self/statm") as sizes:
    cap = int(sizes.read().split()[0]) * resource.getpagesize() + 150_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
line = '{"openings":[%s]}'
for lines in (
    ",".join(["{}"] * 100_000),
    "{}," * 6_000_000 + "{}",
    line % ",".join(["{}"] * 100_000),
    ",".join([line % ",".join(["{}"] * 20)] * 20_000),
):
    try:
        read_entry({b"data": ('{"id":"PO","lines":[%s]}' % lines).encode()})
    except BadInput as error:
        print(len(error.faults), error.faults[0])
"""


def test_a_flood_of_empty_lines_is_refused_within_150_mb():
    done = subprocess.run([sys.executable, "-c", UNDER_A_CAP], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == [
        "1 lines: may have at most 20000, and has 100000",
        "1 the JSON holds more than 1,000,000 objects and lists",
        "1 lines[0].openings: may have at most 50, and has 100000",
        "501 lines[0].mark: is required",
    ]


def test_the_api_refuses_a_long_list_for_its_length(api):
    refused = api.post("/orders", json={"id": "PO", "lines": [{}] * 100_000})
    assert (refused.status_code, refused.json()["detail"]) == (
        422,
        "lines: may have at most 20000, and has 100000",
    )


def test_every_list_that_the_api_takes_states_its_limit(built_app):
    document = built_app.openapi()

    def unbounded(schema, place):
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            yield from unbounded(document["components"]["schemas"][name], name)
        if schema.get("type") == "array" and "maxItems" not in schema:
            yield place
        for name, inner in schema.get("properties", {}).items():
            yield from unbounded(inner, f"{place}.{name}")
        for inner in (*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")):
            if isinstance(inner, dict):
                yield from unbounded(inner, place)

    bodies = [
        operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})
        for operations in document["paths"].values()
        for operation in operations.values()
    ]
    assert {place for body in bodies for place in unbounded(body, "")} == BOUNDED_OTHERWISE.keys()


def test_every_stated_limit_is_counted_first(built_app):
    def descendants(model):
        return {one for child in model.__subclasses__() for one in (child, *descendants(child))}

    def is_bounded(schema):
        options = schema.get("anyOf", [schema])
        return any("maxItems" in one and "prefixItems" not in one for one in options)

    named = built_app.openapi()["components"]["schemas"]
    uncounted = {
        f"{model.__name__}.{name}"
        for model in descendants(BaseModel)
        if model.__name__ in named and model.__module__.startswith(("domain", "services"))
        for name, schema in named[model.__name__].get("properties", {}).items()
        if name in model.model_fields
        and is_bounded(schema)
        and not (issubclass(model, Model) and name in list_limits(model))
    }
    assert uncounted == set()


@pytest.mark.parametrize(("model", "value"), BOUNDED_OTHERWISE.values())
def test_a_list_whose_schema_states_no_limit_is_counted_all_the_same(model, value):
    with pytest.raises(ValidationError, match="at most") as refused:
        model.model_validate(value)
    assert refused.value.error_count() == 1
