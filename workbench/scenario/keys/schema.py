"""The scenario's JSON Schema, for editors."""

from typing import Any

from workbench.scenario.keys.distribution import FAMILIES, PARAMETERS
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.keys.transport import LayoutFile

_FILE = {"type": "string", "description": "A CSV, TSV or .xlsx file, from the scenario's folder."}


def json_schema() -> dict[str, Any]:
    """Each key with its type, range and meaning. The rules between keys are beyond a schema."""
    schema: dict[str, Any] = _tidied(ScenarioKeys.model_json_schema())
    # Loading replaces these forms by what they stand for, so the models do not have them.
    definitions = schema["$defs"]
    named = {"enum": [family for family in FAMILIES if not PARAMETERS[family]]}
    definitions["Distribution"] = {"anyOf": [definitions["Distribution"], named]}
    in_file = _tidied(LayoutFile.model_json_schema())
    definitions["Layout"] = {"anyOf": [_FILE, in_file, definitions["Layout"]]}
    for name in ("RoutingFile", "MixFile"):
        definitions[name] = {"anyOf": [_FILE, definitions[name]]}
    schema["properties"]["orders"] = {"anyOf": [_FILE, schema["properties"]["orders"]]}
    # An order book gives the demand.
    schema["required"].remove("demand")
    book = {"anyOf": [{"required": ["file"]}, {"required": ["lines"]}]}
    schema["if"] = {"required": ["orders"], "properties": {"orders": book}}
    demand = {"required": definitions["Demand"].pop("required")}
    schema["else"] = {"required": ["demand"], "properties": {"demand": demand}}
    schema["properties"]["$schema"] = {"type": "string"}
    draft = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": draft, "title": "FMS Workbench scenario"} | schema


def _tidied(node: Any) -> Any:
    """Without pydantic's titles, and without null, which TOML does not have."""
    if isinstance(node, list):
        return [_tidied(each) for each in node if each != {"type": "null"}]
    if not isinstance(node, dict):
        return node
    kept = {
        key: _tidied(value)
        for key, value in node.items()
        if key != "title" and not (key == "default" and not isinstance(value, str | int | float))
    }
    if len(kept.get("anyOf", ())) == 1:
        return kept.pop("anyOf")[0] | kept
    return kept
