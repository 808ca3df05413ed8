"""Tests of one ray against eight boxes or triangles at once.

Numba does not vectorise loops this short, so they are written as LLVM vector operations, which LLVM maps to
whatever the processor has. Each gives a bit mask of the lanes that pass.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

LANES = 8

# Bounds the error of a projected single-precision coordinate in the unit ball, with a factor of 3 to spare.
_ROUNDING = 3e-6

# Numba drops the first parameter of an intrinsic, which its type stubs do not say.
intrinsic: Any = extending.intrinsic

_INT = ir.IntType(32)
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes:
    """Emits vector operations on rows of a float32 array."""

    def __init__(self, context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> None:
        self.builder = builder
        self.first = builder.gep(context.make_array(array_type)(context, builder, array).data, [start])

    def row(self, index: Any) -> Any:
        word = self.builder.gep(self.first, [self.builder.mul(index, index.type(LANES))])
        return self.builder.load(self.builder.bitcast(word, _VECTOR.as_pointer()), align=4)

    def spread(self, value: Any) -> Any:
        one = self.builder.insert_element(_VECTOR(ir.Undefined), value, _INT(0))
        return self.builder.shuffle_vector(one, one, ir.VectorType(_INT, LANES)([0] * LANES))

    def pick(self, comparison: str, first: Any, *others: Any) -> Any:
        for other in others:
            first = self.builder.select(self.builder.fcmp_ordered(comparison, first, other), first, other)
        return first

    def magnitude(self, vector: Any) -> Any:
        fabs = cgutils.get_or_insert_function(
            self.builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.fabs.v{LANES}f32"
        )
        return self.builder.call(fabs, [vector])

    def mask(self, flags: Any) -> Any:
        return self.builder.zext(self.builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))


@intrinsic
def boxes_met(_: Any, nodes: Any, start: Any, near_rows: Any, point: Any, inverse: Any, begin: Any) -> Any:
    """The slab test on the node at `nodes[start:]`, for the ray point + t / inverse, t >= begin.

    `near_rows` holds, for each axis, the row of the planes that the ray meets first.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _Lanes(context, builder, signature.args[0], args[0], args[1])
        near, far = [lanes.spread(args[5])], list[Any]()
        for axis in range(3):
            near_row, origin, scale = (builder.extract_value(each, axis) for each in args[2:5])
            far_row = builder.sub(near_row.type(2 * axis + 3), near_row)
            for times, row in ((near, near_row), (far, far_row)):
                times.append(builder.fmul(builder.fsub(lanes.row(row), lanes.spread(origin)), lanes.spread(scale)))
        return lanes.mask(builder.fcmp_ordered("<=", lanes.pick(">", *near), lanes.pick("<", *far)))

    rows, vector = types.UniTuple(types.int64, 3), types.UniTuple(types.float32, 3)
    return types.int64(nodes, types.int64, rows, vector, vector, types.float32), generate


@intrinsic
def triangles_near(_: Any, leaves: Any, start: Any, axes: Any, shear: Any, foot: Any) -> Any:
    """The triangles of the leaf at `leaves[start:]` that the ray's line may cross: rounding never rules one out.

    With (i, j, k) = `axes`, the line is v[i] - shear[0]·v[k] = foot[0], v[j] - shear[1]·v[k] = foot[1].
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _Lanes(context, builder, signature.args[0], args[0], args[1])

        def coordinate(corner: int, which: int) -> Any:
            axis = builder.extract_value(args[2], which)
            return lanes.row(builder.add(axis, axis.type(3 * corner)))

        def projected(corner: int, which: int) -> Any:
            slope, offset = (lanes.spread(builder.extract_value(each, which)) for each in args[3:5])
            sheared = builder.fsub(coordinate(corner, which), builder.fmul(slope, coordinate(corner, 2)))
            return builder.fsub(sheared, offset)

        x, y = ([projected(corner, which) for corner in range(3)] for which in range(2))
        edges = [builder.fsub(builder.fmul(x[k - 1], y[k]), builder.fmul(y[k - 1], x[k])) for k in range(3)]
        reach = lanes.pick(">", _VECTOR([_ROUNDING] * LANES), *map(lanes.magnitude, x + y))
        slack = builder.fmul(reach, _VECTOR([4 * _ROUNDING] * LANES))
        none_negative = builder.fcmp_ordered(">=", lanes.pick("<", *edges), builder.fneg(slack))
        none_positive = builder.fcmp_ordered("<=", lanes.pick(">", *edges), slack)
        return lanes.mask(builder.or_(none_negative, none_positive))

    pair = types.UniTuple(types.float32, 2)
    return types.int64(leaves, types.int64, types.UniTuple(types.int64, 3), pair, pair), generate


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The place of the lowest set bit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), generate


@intrinsic
def product_error(_: Any, first: Any, second: Any) -> Any:
    """What rounding drops from the product of two doubles, exactly."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fma(*args, builder.fneg(builder.fmul(*args)))

    return types.float64(types.float64, types.float64), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Starts loading the cache line that holds the element `index` of the flattened array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = _Lanes(context, builder, signature.args[0], *args).first
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(fetch, [builder.bitcast(word, cgutils.voidptr_t), _INT(0), _INT(3), _INT(1)])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate
