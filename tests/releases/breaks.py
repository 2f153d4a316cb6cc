"""The changes between two surfaces that would break a program. An addition is none."""

import math
from functools import reduce

UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
ANY_TYPE = ("array", "boolean", "integer", "null", "number", "object", "string")


def breaks(old, new):
    comparison = _Comparison(old["openapi"], new["openapi"])
    found = list(comparison.routes())
    for part in old.keys() - {"openapi"}:
        found += comparison.schema(old[part], new[part], part, sent=True)
    return sorted(found)


class _Comparison:
    """What a program sends must still be accepted, and what it reads must still be there."""

    def __init__(self, old, new):
        self.old, self.new, self.open = old, new, set()

    def routes(self):
        before, after = _operations(self.old), _operations(self.new)
        for route, old in before.items():
            if (new := after.get(route)) is None:
                yield f"{route}: is gone"
                continue
            if new["security"] and not old["security"]:
                yield f"{route}: now needs a key"
            if old["id"] not in (None, new["id"]):
                yield f"{route}: its operationId was {old['id']} and is {new['id']}"
            yield from self.schema(old["request"], new["request"], route, sent=True)
            found = self.schema(old["responses"], new["responses"], route, sent=False)
            # A job's input comes back as it was sent, so it lacks a field only if its sender chose a newer form.
            is_echo = route == "GET /v1/jobs/{job_id}/input"
            yield from (each for each in found if not (is_echo and each.endswith("is no longer always given")))

    def schema(self, old, new, at, sent):
        old, new = _resolved(self.old, old), _resolved(self.new, new)
        if (pair := (id(old), id(new), sent)) in self.open:  # a schema that holds itself
            return []
        self.open.add(pair)
        found = [f"{at}: {change}" for change in _changes(old, new, sent)] + list(self._inner(old, new, at, sent))
        self.open.remove(pair)
        return found

    def _inner(self, old, new, at, sent):
        for name, inner in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.schema(inner, new["properties"][name], f"{at} > {name}", sent)
            else:
                yield f"{at} > {name}: is gone"
        for key in ("items", "additionalProperties"):
            before, after = old.get(key, {}), new.get(key, {})
            if isinstance(before, dict) and isinstance(after, dict) and (before or after):
                yield from self.schema(before, after, at, sent)
        for key in ("oneOf", "anyOf", "allOf"):
            for form in old.get(key, ()):
                # Blame the form that is most like the old one.
                matches = [self.schema(form, other, at, sent) for other in new.get(key, ())]
                yield from min(matches, key=len, default=[f"{at}: has lost its {key}"])


def _changes(old, new, sent):
    before, after = _with_default(old), _with_default(new)
    for key in ("const", "default", "format"):
        if key in before and before[key] != after.get(key):
            yield f"its {key} was {before[key]!r} and is {after.get(key)!r}"
    if "enum" in new and (lost := [value for value in old.get("enum", ()) if value not in new["enum"]]):
        yield f"has lost {lost}"
    narrow, wide = (old, new) if sent else (new, old)
    if not _types(narrow) <= _types(wide):
        yield f"its type was {old.get('type')} and is {new.get('type')}"
    for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
        yield f"{name} is {'now required' if sent else 'no longer always given'}"
    if not sent:
        return
    tighter = [key for key in UPPER if new.get(key, math.inf) < old.get(key, math.inf)]
    tighter += [key for key in LOWER if new.get(key, -math.inf) > old.get(key, -math.inf)]
    tighter += [key for key in ("enum", "const", "oneOf", "anyOf") if key in new and key not in old]
    tighter += [key for key in ("pattern", "not") if key in new and new[key] != old.get(key)]
    if len(new.get("allOf", ())) > len(old.get("allOf", ())):
        tighter.append("allOf")
    if _is_closed(new) and not _is_closed(old):
        tighter.append("additionalProperties")
    for key in tighter:
        yield f"accepts less, by its {key}"


def _with_default(schema):
    """An object may move from `default` to `x-default`, which the server applies and generators ignore."""
    return {"default": schema["x-default"]} | schema if isinstance(schema.get("x-default"), dict) else schema


def _is_closed(schema):
    return schema.get("additionalProperties") is False


def _types(schema):
    stated = schema.get("type", ANY_TYPE)
    types = {stated} if isinstance(stated, str) else set(stated)
    return types | {"integer"} if "number" in types else types


def _resolved(document, node):
    if "$ref" not in node:
        return node
    return _resolved(document, reduce(dict.__getitem__, node["$ref"].split("/")[1:], document))


def _operations(document):
    """Each route's request and responses, as two schemas."""

    def content(holder):
        holder = _resolved(document, holder)
        return {
            "properties": {
                name: each.get("schema", {})
                for name, each in (holder.get("content", {}) | holder.get("headers", {})).items()
            }
        }

    operations = {}
    for path, item in document["paths"].items():
        for method in item.keys() - {"parameters"}:
            operation = item[method]
            parameters = [
                _resolved(document, each) for each in item.get("parameters", []) + operation.get("parameters", [])
            ]
            sent = {f"{each['in']} {each['name']}": each for each in parameters}
            body = operation.get("requestBody", {})
            sent["body"] = {"schema": content(body), "required": body.get("required")}
            operations[f"{method.upper()} {path}"] = {
                "id": operation.get("operationId"),
                "security": all(schemes := operation.get("security", document.get("security", []))) and bool(schemes),
                "request": {
                    "properties": {name: each.get("schema", {}) for name, each in sent.items()},
                    "required": [name for name, each in sent.items() if each.get("required")],
                },
                "responses": {"properties": {code: content(each) for code, each in operation["responses"].items()}},
            }
    return operations
