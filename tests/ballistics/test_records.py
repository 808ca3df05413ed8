"""Each limit equation is one record, from which its name, dispatch, citation and range follow."""

import numba
import pytest

from spacerisk.ballistics import dispatch, line, packed
from spacerisk.ballistics.limits.registry import EQUATIONS, KERNELS, RECORDS, limit_equation
from spacerisk.ballistics.materials import MATERIALS
from spacerisk.ballistics.wall import Plate, Wall
from spacerisk.model.walls import WallEntry

PLATE = (Plate(MATERIALS["al-6061-t6"], 0.002),)


def test_the_model_accepts_just_the_names_of_the_records():
    assert WallEntry.model_json_schema()["properties"]["equation"]["enum"] == [record.name for record in RECORDS]


def test_only_the_stack_rule_has_no_kernel_and_only_esa_equations_share_that_of_esa():
    assert [name for name, record in EQUATIONS.items() if record.kernel is None] == ["stack"]
    for name, record in EQUATIONS.items():
        assert (record.kernel is EQUATIONS["esa-general"].kernel) == name.startswith("esa") == ("ESA" in record.title)


def test_an_unknown_equation_is_an_error():
    with pytest.raises(ValueError, match=r"no equation 'esa-new'.*whipple-nno"):
        limit_equation("esa-new")
    with pytest.raises(ValueError, match="no equation 'esa-new'"):
        packed.pack_walls([Wall(PLATE, "esa-new")])


def test_compiled_code_refuses_a_kernel_that_no_record_has():
    table = packed.pack_walls([Wall(PLATE, "esa-thick-plate")])
    table[0, :, packed.KERNEL] = len(KERNELS)
    with pytest.raises(ValueError, match="no limit equation"):
        line.wall_diameter(table, 0, 7000.0, 1.0, 2800.0)


def test_a_new_kernel_is_dispatched_with_no_other_edit(monkeypatch):
    def doubling():
        return lambda v, cos, rho_p, inputs: 2 * inputs[0]

    def uncompilable():
        return lambda v, cos, rho_p, inputs: open(inputs)

    def tripling():
        return lambda v, cos, rho_p, inputs: 3 * inputs[0]

    # Only the kernels that are chosen may be compiled.
    monkeypatch.setattr(dispatch, "KERNELS", (*KERNELS, doubling, uncompilable, tripling))
    compiled = numba.njit(lambda choice: dispatch.named_limit(choice, 7.0, 1.0, 2.8, (5.0,)))
    limits = [compiled(dispatch.choice_of(len(KERNELS) + place)) for place in (0, 2)]
    assert limits == [10.0, 15.0]
