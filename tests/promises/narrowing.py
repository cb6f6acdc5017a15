"""What a new OpenAPI document removes or narrows. Additions pass."""

from itertools import islice

_MOST_FAULTS = 10
_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


class Comparison:
    def __init__(self, old, new):
        self._old, self._new, self._known = old, new, {}

    def faults(self):
        for path, methods in self._old["paths"].items():
            for method, old in methods.items():
                new = self._new["paths"].get(path, {}).get(method)
                yield from _within(f"{method} {path}", self._route(old, new) if new else ["removed"])

    def _route(self, old, new):
        if old["operationId"] != new["operationId"]:
            yield "operationId: changed"
        yield from self._schema(_parameters(old), _parameters(new), True)
        before, after = old.get("requestBody", {}), new.get("requestBody", {})
        if after.get("required") and not before.get("required"):
            yield "body: now required"
        yield from _within("body", self._content(before, after, True))
        for status, answer in old["responses"].items():
            now = new["responses"].get(status)
            yield from _within(status, self._content(answer, now, False) if now else ["removed"])

    def _content(self, old, new, is_input):
        yield from (
            f"{name}: removed" for name in old.get("headers", {}).keys() - new.get("headers", {}).keys()
        )
        for kind, before in old.get("content", {}).items():
            after = new.get("content", {}).get(kind)
            if after is None:
                yield f"{kind}: removed"
            else:
                yield from self._schema(before.get("schema", {}), after.get("schema", {}), is_input)

    def _schema(self, old, new, is_input):
        """Each of the old alternatives needs a new one that is at least as wide."""
        for before in _alternatives(old, self._old):
            alike = [after for after in _alternatives(new, self._new) if _is_alike(before, after)]
            tried = (self._once(before, after, is_input) for after in alike)
            yield from min(tried, key=len, default=[f"no longer takes {_label(before)}"])

    def _once(self, old, new, is_input):
        """A model can hold itself, and most are met many times."""
        if "title" not in old or "properties" not in old:
            return list(self._alternative(old, new, is_input))
        key = (id(old), id(new), is_input)
        if key not in self._known:
            self._known[key] = []
            self._known[key] = list(islice(self._alternative(old, new, is_input), _MOST_FAULTS))
        return self._known[key]

    def _alternative(self, old, new, is_input):
        for names, sign in ((_LOWER, 1), (_UPPER, -1)):
            for name in set(names) & new.keys():
                if name not in old or sign * (new[name] - old[name]) > 0:
                    yield f"{name}: narrowed"
        if new.get("pattern") not in (None, old.get("pattern")):
            yield "pattern: changed"
        before, after = set(old.get("required", [])), set(new.get("required", []))
        yield from (f"{name}: now required" for name in after - before if is_input)
        yield from (f"{name}: no longer promised" for name in before - after if not is_input)
        if is_input and old.get("additionalProperties", True) and new.get("additionalProperties") is False:
            yield "additionalProperties: narrowed"
        parts = _parts(new)
        for name, part in _parts(old).items():
            yield from _within(
                name, self._schema(part, parts[name], is_input) if name in parts else ["removed"]
            )


def _within(place, faults):
    return (f"{place}: {fault}" for fault in faults)


def _parameters(route):
    """A route's parameters as the schema of one object."""
    named = {f"{each['in']} {each['name']}": each for each in route.get("parameters", [])}
    required = [name for name, each in named.items() if each.get("required")]
    return {"properties": {name: each["schema"] for name, each in named.items()}, "required": required}


def _parts(schema):
    nested = {f"<{key}>": schema.get(key) for key in ("items", "additionalProperties")}
    nested |= {f"<{position}>": each for position, each in enumerate(schema.get("prefixItems", []))}
    return schema.get("properties", {}) | {
        key: each for key, each in nested.items() if isinstance(each, dict)
    }


def _alternatives(schema, document):
    """With references followed, unions flattened, and each value of an enum on its own."""
    if "$ref" in schema:
        return _alternatives(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
    if branches := schema.get("anyOf") or schema.get("oneOf"):
        return [each for branch in branches for each in _alternatives(branch, document)]
    return [schema | {"const": value} for value in schema.get("enum", [])] or [schema]


def _tag(schema):
    return schema.get("properties", {}).get("name", {}).get("const")


def _label(schema):
    return schema.get("const") or _tag(schema) or schema.get("type")


def _is_alike(old, new):
    types = (old.get("type"), None, "number" if old.get("type") == "integer" else None)
    is_same_value = "const" not in new or new["const"] == old.get("const")
    return new.get("type") in types and is_same_value and _tag(old) == _tag(new)
