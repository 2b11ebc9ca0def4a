"""Whether a newer answer or OpenAPI document keeps what an older one promised. Adding is always allowed."""

import operator

WORDING = {"message", "detail", "why_not", "warnings"}
LIMITS = {
    **dict.fromkeys(["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"], operator.lt),
    **dict.fromkeys(["minimum", "exclusiveMinimum", "minLength", "minItems"], operator.gt),
    "pattern": operator.ne,
}


def lost_values(old, new, place=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - WORDING:
            yield from lost_values(old[key], new.get(key, "absent"), f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lost_values(*pair, f"{place}[{index}]")
    elif old != new:
        yield f"{place}: {old!r} became {new!r}"


def broken_promises(old_document, new_document):
    def options(schema, document):
        if "$ref" in schema:
            return options(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
        choices = schema.get("anyOf") or schema.get("oneOf")
        return [option for choice in choices for option in options(choice, document)] if choices else [schema]

    def compare(old, new, place, sent):
        """Whatever could be sent still can be, and whatever comes back is something that could before."""
        olds, news = options(old, old_document), options(new, new_document)
        for one in olds if sent else news:
            pairs = [(one, other) for other in news] if sent else [(other, one) for other in olds]
            yield from min((list(differences(*pair, place, sent)) for pair in pairs), key=len)

    def differences(old, new, place, sent):
        if old.get("type") != new.get("type"):
            yield f"{place}: its type changed"
            return
        old_required, new_required = set(old.get("required", [])), set(new.get("required", []))
        for name in new_required - old_required if sent else old_required - new_required:
            yield f"{place}.{name}: " + ("is now required" if sent else "may now be absent")
        if sent and "enum" in new and not set(old.get("enum", [None])) <= set(new["enum"]):
            yield f"{place}: a value is no longer taken"
        for key, is_tighter in LIMITS.items() if sent else ():
            if key in new and (key not in old or is_tighter(new[key], old[key])):
                yield f"{place}: {key} is tighter"
        for name, schema in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from compare(schema, new["properties"][name], f"{place}.{name}", sent)
            else:
                yield f"{place}.{name}: is gone"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from compare(old[key], new[key], f"{place}[]", sent)

    def as_object(parameters):
        required = [one["name"] for one in parameters if one.get("required")]
        return {"properties": {one["name"]: one["schema"] for one in parameters}, "required": required}

    def bodies(holder):
        return {
            "properties": {kind: body.get("schema", {}) for kind, body in holder.get("content", {}).items()}
        }

    for path, operations in old_document["paths"].items():
        for method, old in operations.items():
            place = f"{method.upper()} {path}"
            if (new := new_document["paths"].get(path, {}).get(method)) is None:
                yield f"{place}: is gone"
                continue
            if not set(old.get("x-roles", [])) <= set(new.get("x-roles", [])):
                yield f"{place}: a role has lost it"
            yield from compare(*(as_object(one.get("parameters", [])) for one in (old, new)), place, True)
            yield from compare(*(bodies(one.get("requestBody", {})) for one in (old, new)), place, True)
            for status, response in old["responses"].items():
                yield from compare(
                    bodies(response), bodies(new["responses"].get(status, {})), f"{place} {status}", False
                )
