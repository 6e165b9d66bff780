"""Models whose fields' docstrings become descriptions in their JSON schema."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Documented(BaseModel):
    # Pydantic's `use_attribute_docstrings` would parse the source of every model at the start of every command.

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        schema = handler(core_schema)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        for model in cls.__mro__[: cls.__mro__.index(Documented)]:
            for name, text in _docstrings(model).items():
                properties.get(name, {}).setdefault("description", text)
        return schema


@cache
def _docstrings(model: type) -> dict[str, str]:
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(model))).body[0]
    except (OSError, TypeError):  # a user's subclass, made in a notebook
        return {}
    found = {}
    for statements in pairwise(definition.body if isinstance(definition, ast.ClassDef) else []):
        match statements:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = inspect.cleandoc(text)
    return found
