"""Lets kernels pass a named tuple of arrays as one pointer, and copy a record at once.

numba passes a tuple by value, as every word of every array in it. That makes a call between small
kernels dearer than their work, and doubles the time to compile them.
"""

from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, group: Any) -> None:
        self.group = group
        super().__init__(f"&{group.name}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"ref_{self.group.instance_class.__name__}", ()

    def member(self, name: str) -> tuple[int, Any]:
        """Its position and type. A tuple within the tuple is a reference too."""
        position = self.group.fields.index(name)
        kind = self.group.types[position]
        return position, _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.group).get_value_type().as_pointer())


@infer_getattr
class _Members(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.member(name)[1] if name in kind.group.fields else None


@lower_getattr_generic(_Reference)
def _load_member(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    position, member = kind.member(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    return address if isinstance(member, _Reference) else builder.load(address)


@intrinsic
def by_reference(typing_context: Any, group: Any) -> Any:
    """Reads like the tuple, and is valid until the kernel that made it returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(group)(group), generate


@intrinsic
def copy_record(typing_context: Any, source: Any, target: Any) -> Any:
    """One block move, where assigning a record would move it byte by byte."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size = context.get_constant(types.intp, source.size)
        cgutils.raw_memmove(builder, arguments[1], arguments[0], size, 1)
        return context.get_dummy_value()

    return (types.void(source, target), generate) if source == target else None
