"""Passing a named tuple of arrays by its address.

numba passes a tuple as all the numbers in it, which for the shop is some 170 at every call. Writing
those out and optimising them away again would be most of the work of compiling the kernel.

Its tables of records are also indexed without numba's test for a negative row, which would take a
good share of every event. So no row of one may be counted from the end.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        """For the names of symbols, which would otherwise spell out every field."""
        return "Reference", (self.target._code,)


@register_model(_Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


class _Table(types.Array):
    """Laid out as any array is."""


register_model(_Table)(models.ArrayModel)


@lower_builtin(operator.getitem, _Table, types.Integer)
@lower_builtin(operator.getitem, _Table, types.containers.BaseTuple)
def _read_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (kind, index), (table, position) = signature.args, arguments
    if isinstance(index, types.Integer):
        pairs = [(position, index)]
    else:
        pairs = list(zip(cgutils.unpack_tuple(builder, position), index, strict=True))
    if len(pairs) != kind.ndim:
        raise NotImplementedError("a table needs an index for each of its dimensions")
    indices = [context.cast(builder, value, own, types.intp) for value, own in pairs]
    array = context.make_array(kind)(context, builder, table)
    row = cgutils.get_item_pointer(context, builder, kind, array, indices, wraparound=False)
    return context.unpack_value(builder, kind.dtype, row)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        field = kind.target[kind.target.fields.index(name)]
        is_table = isinstance(getattr(field, "dtype", None), types.Record) and field.layout == "C"
        return _Table(field.dtype, field.ndim, "C") if is_table else field


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, kind.target.fields.index(name)))


@intrinsic
def by_reference(typing_context: Any, kind: Any) -> Any:
    """In compiled code, a stand-in whose fields can be read until the calling function returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(kind)(kind), generate
