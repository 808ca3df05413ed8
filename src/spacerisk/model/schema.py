"""The JSON Schema of the model file."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from spacerisk.model.model import Model


class _AsWritten(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """A quantity's default is held in SI with no unit, so an editor must not offer it as it is."""
        result = super().default_schema(schema)
        if result.get("default") is None or any(form.get("x-units") for form in (result, *result.get("anyOf", ()))):
            result.pop("default", None)
        return result

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """The validator ahead of a list is there to let one item stand alone."""
        result = super().function_before_schema(schema)
        return {"anyOf": [result["items"], result]} if "items" in result else result

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    schema = Model.model_json_schema(schema_generator=_AsWritten)
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "spacerisk model", "description": "Format 1."}
