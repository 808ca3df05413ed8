"""Parts lists and mass budgets as people keep them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacerisk
from spacerisk.errors import InputError
from spacerisk.model.parts import components_from_text
from tests.files.books import with_warnings, workbook

MODEL = "format: 1\nparts: list.csv\n"
CLEAN = """Name,Qty,Material,Shape,Width (mm),Length (mm),Height (mm),Mass each (g),Parent
Bus,1,Al 6061-T6,Box,100,200,300,900,
Rod,4,Invar,Cylinder,10,50,,30,Bus
"""
BY_HAND = {
    "Bus": {"shape": {"box": ["0.1 m", "0.2 m", "0.3 m"]}, "mass": "0.9 kg"},
    "Rod": {
        "shape": {"cylinder": {"diameter": "1 cm", "length": "5 cm"}},
        "mass": "30 g",
        "pieces": 4,
        "inside": "Bus",
    },
}
DAS = """Reentry Data
Row Num,Name,Parent,Qty,Material,Body Type,Thermal Mass,Diameter/Width,Length,Height,Status
1,Sat,0,1,Aluminum (generic),Box,4,0.1,0.2,0.3,Compliant
2,Bus,1,1,Aluminum 6061-T6,Box,0.9,0.1,0.2,0.3,
3,Rod,2,4,Invar,Cylinder,0.03,0.01,0.05,,
"""


def facts(model):
    return {name: (c.shape, c.mass, c.pieces or 1, c.inside) for name, c in model.components.items()}


@pytest.fixture
def load(write_model):
    def loaded(content, more="", values=None):
        model = spacerisk.load(write_model(MODEL + more, list_csv=content), values)
        return model, "\n".join(model.source.ledger.warnings)

    return loaded


def merge_header(book):
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:F1", "G1:H1", "I1:I2", "J1:J2"):
        book["A"].merge_cells(cells)


TWO_LINES = [
    ["Part", "Material", "Shape", "Dimensions [mm]", None, None, "Mass (g)", None, "Qty", "Inside"],
    [None, None, None, "W", "L", "H", "Each", "Total"],
    ["Bus", "AA6061", "box", 100, 200, 300, 900, 900, 1],
    ["Rod", "Invar", "rod", 10, 50, None, 30, 120, 4, "bus"],
]
FORMS = {
    "clean": CLEAN,
    "DAS": DAS,
    "total mass": CLEAN.replace("Mass each", "Total mass").replace(",30,", ",120,"),
    "plain mass that sums to the total": CLEAN.replace(" each", "").replace(",30,", ",120,") + "Total,,,,,,,1020,\n",
    "plain mass times quantity": CLEAN.replace(" each", "") + "Total,,,,,,,1020,\n",
    "titles and totals": CLEAN.replace("Bus,1", "Structure,,,,,,,,\nBus,1")
    + "Structure subtotal,,,,,,,930,\nTotal structure,5,,,,,,930,\n,,,,,,,930,\n",
    "a row that only groups": CLEAN.replace("900,", "900,Platform") + "Platform,1,,,,,,1020,\n",
    "number and type": CLEAN.replace("Qty", "No.").replace("Shape", "Type"),
    "none fitted": CLEAN + "Spare,0,Invar,Sphere,10,,,3,\n",
    "row of units": CLEAN.replace(" (mm)", "").replace(" (g)", "").replace("Bus,1", "-,pcs,,,mm,[mm],mm,(g),\nBus,1"),
    "one cell of sizes": "Component;Count;Mat.;Geometry;Dimensions;Unit weight [kg];Contained in\n"
    "Bus;;6061;cuboid;10 x 20 x 30 cm;0,9;-\nRod;4x;invar 36;cyl.;Ø10×50mm;0,03;BUS\n",
    "columns of units": "Item,Description,Qty,Material,Shape,Dia,W,L,H,Unit,Unit mass,Unit,Parent\n"
    "1,Bus,1,Al 6061,Box,0,10,20,30,cm,0.9,kg,0\n2,Rod,4,Invar,Cylinder,10,0,50,0,mm,30,g,1\n",
    "bounding boxes": "name,quantity,material,shape,x_m,y_m,z_m,mass_each_kg,parent\n"
    "Bus,1,al-6061,box,.1,.2,.3,.9,\nRod,4,invar,cylinder,.05,.01,.01,.03,Bus\n",
    "count from the masses": "name,material,shape,radius in mm,width mm,length mm,height mm,mass (g),total (g),parent\n"
    "Bus,al-6061,box,,100,200,300,900,900,\nRod,invar,cylinder,5,,,50,30,120,Bus\n",
    "two lines of header": "\n".join(",".join(str(cell or "") for cell in row) for row in TWO_LINES),
    "merged header": workbook({"A": TWO_LINES}, merge_header),
    "a sheet for each": workbook({"A": TWO_LINES[:3], "B": [*TWO_LINES[:2], TWO_LINES[3]]}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_components_written_by_hand(load, form):
    assert facts(load(FORMS[form])[0]) == facts(spacerisk.load({"components": BY_HAND}))


def test_a_clean_list_gives_no_warning(load):
    assert load(CLEAN)[1] == ""


@pytest.mark.parametrize(
    ("cells", "shape"),
    [
        ("Flat Plate,,10,20,,", {"plate": ["10 mm", "20 mm"]}),
        ("panel,,10,20,,2", {"box": ["10 mm", "20 mm", "2 mm"]}),
        ("plate,10,,,,2", {"cylinder": {"diameter": "10 mm", "length": "2 mm"}}),
        ("cube,,10,,,", {"box": ["10 mm"] * 3}),
        ("Hollow sphere,10,,,,", {"sphere": {"diameter": "10 mm"}}),
        ("tube,10,,20,8,", {"ring": {"diameter": "10 mm", "length": "20 mm", "inner_diameter": "8 mm"}}),
        ("tube,10,,20,,1", {"ring": {"diameter": "10 mm", "length": "20 mm", "inner_diameter": "0.008 m"}}),
        ("cone,10,,20,,", {"cone": {"diameter": "10 mm", "length": "20 mm"}}),
        (",10,,20,,", {"cylinder": {"diameter": "10 mm", "length": "20 mm"}}),
    ],
)
def test_shapes_from_pasted_cells(cells, shape):
    header = "Name,Mass (g),Shape,Diameter (mm),Width (mm),Length (mm),Bore (mm),Thickness (mm)"

    assert components_from_text(f"{header}\na,1,{cells}\n".replace(",", "\t"))["a"]["shape"] == shape


def test_a_quantity_for_each_parent_is_multiplied():
    text = CLEAN.replace("Qty", "Qty per parent").replace("Bus,1", "Bus,3")

    assert components_from_text(text)["Rod"]["pieces"] == 12


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("Invar", "Aluminium", "'Aluminium' is not a built-in material, and is taken as the nearest, al-generic"),
        (" each", "", "read as the mass of one piece, which makes 1.02 kg in all"),
        ("Bus,1", "Bus,3", ":3: there are 4 of 'Rod' in all, in 3 of 'Bus'"),
        ("10,50,,", "10,50,7,", ":3: a cylinder has no use for the size under 'Height (mm)'"),
        ("10,50,,", "10,,,", ":3: a cylinder needs a diameter and a length"),
        (",30,", ",TBD,", "no mass: 'Rod' (line 3)"),
        ("Cylinder", "", "no shape: 'Rod' (line 3)"),
        ("Bus\n", "Bus\nRod,4,Invar,Cylinder,10,50,,30,Bus\n", ":4: 'Rod' is listed twice, and counted twice"),
        ("Bus\n", "Bus\nTotal,,,,,,,2000,\n", "its rows add up to 1.02 kg, and its total is 2 kg"),
        ("Parent", "Margin", "not read: 'Margin'"),
    ],
)
def test_each_choice_and_gap_is_warned_of(old, new, says):
    assert says in with_warnings(components_from_text, CLEAN.replace(old, new))[1]


def test_a_total_that_is_not_the_product_is_warned_of():
    text = "name,qty,unit mass (g),total mass (g)\nrod,4,30,30\n"

    assert "4 × 0.03 kg is not the row's total of 0.03 kg" in with_warnings(components_from_text, text)[1]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("Invar", "Unobtainium", ":3: Material: unknown material 'Unobtainium'"),
        ("Cylinder", "Torus", ":3: Shape: 'Torus' is not a shape"),
        ("Rod,4", "Rod,2.5", ":3: Qty: '2.5' is not a quantity"),
        ("30,Bus", "30,Buss", ":3: Parent: there is no part 'Buss'\n  Did you mean 'Bus'"),
        ("900,", "900,Rod", ":2: Parent: 'Bus' ends up inside itself"),
        (" (g)", "", ":1: Mass each: its numbers have no unit"),
        (" (g)", " (gr)", r":2: Mass each \(gr\): the unit 'gr' is ambiguous"),
        (",30,", ",-30,", ":3: Mass each .* out of range"),
        (",50,", ",1e300,", ":3: Length .* too large"),
        ("Mass each (g)", "Power (W)", ":1: no column gives a mass"),
    ],
)
def test_a_fault_names_the_file_and_the_row(load, old, new, says):
    with pytest.raises(InputError, match=rf"list\.csv{says}"):
        load(CLEAN.replace(old, new))


def test_a_fault_that_the_model_finds_later_names_the_row_too(load):
    with pytest.raises(InputError, match=r"list\.csv:2: components\.a\.shape\.ring\.inner_diameter"):
        load("name,mass (g),shape,OD (mm),bore (mm),length (mm)\na,1,ring,10,12,5\n")


def test_components_add_to_rows_and_replace_their_cells(load):
    more = """materials: {Secret alloy: {like: invar}}
components:
  bus: {shape: {at: [1 m, 0 m, 0 m]}, failure_rate: 5 FIT}
  Rod: {shape: {cylinder: {length: 7 cm}}, material: iron}
  Pin: {mass: 1 g, inside: Rod}
"""
    text = CLEAN.replace("Invar", "various").replace("Al 6061-T6", "secret alloy")

    bus, rod, pin = load(text, more, {"components.Rod.pieces": 5})[0].components.values()

    assert (bus.shape.box, bus.shape.at, bus.material) == ((0.1, 0.2, 0.3), (1, 0, 0), "secret alloy")
    assert (rod.shape.cylinder.diameter, rod.shape.cylinder.length) == (0.01, 0.07)
    assert (rod.material, rod.pieces, rod.inside, pin.inside) == ("iron", 5, "bus", "Rod")


def test_an_equipment_list_gives_rates_to_the_parts(write_model):
    text = MODEL + "reliability: {equipment: rates.csv, horizon: 1 yr}"

    rod = spacerisk.load(write_model(text, list_csv=CLEAN, rates_csv="unit,FIT\nROD,3600\n")).components["Rod"]

    assert (rod.mass, rod.failure_rate) == pytest.approx((0.03, 1e-9), rel=1e-9, abs=0)


def test_a_row_that_lacks_a_figure_is_an_omission_of_the_re_entry(write_model):
    text = MODEL + "spacecraft: {mass: 1.02 kg, cross_section: 0.1 m2}\ndisposal: {reentry_samples: 20}\n"
    text += "phases: [{start: 2027-01-01, duration: 10 d, orbit: {altitude: 300 km, inclination: 51 deg}}]\n"
    text += "advice: false\nrequirements: {limits: {disposal.reentry.casualty_area_m2: {max: 8}}}"

    def met(content):
        return spacerisk.assess(spacerisk.load(write_model(text, list_csv=content))).compliance.met

    assert met(CLEAN)
    assert met(CLEAN + "Wheel,,Tungsten,,,,,,\n") is None


def test_a_stand_in_for_a_wall_is_warned_of():
    model = spacerisk.load({"walls": {"a": {"layers": [{"material": "Aluminum 2090", "thickness": "1 mm"}]}}})

    assert "those of al-2195 are used" in "".join(model.source.ledger.warnings)


def test_the_mass_budget_re_enters(shared):
    reentry = spacerisk.assess(
        spacerisk.load(shared / "cases/projects/mass-budget.yaml", {"advice": False, "disposal.reentry_samples": 20})
    ).disposal.reentry

    assert reentry.components["Solar cell"].pieces == 56
    assert [name for name in ("Chassis", "Ballast") if reentry.components[name].survives] == ["Ballast"]
    assert reentry.mass_share == pytest.approx((1900 + 2 * 450 + 56 * 3 + 4 * 2 + 100 + 6 * 1.5 + 2 * 610) / 6000)


@given(st.lists(st.tuples(st.integers(1, 99), st.integers(1, 10**6)), min_size=1, max_size=6), st.booleans())
def test_the_components_weigh_what_the_list_says(rows, as_totals):
    lines = [f"part {n},{count},{mg * count if as_totals else mg}" for n, (count, mg) in enumerate(rows)]
    text = "\n".join([f"name,qty,{'total mass' if as_totals else 'mass each'} (mg)", *lines, "Total,,1"])

    components = spacerisk.load({"components": components_from_text(text)}).components.values()

    assert sum(each.mass * each.pieces for each in components) == pytest.approx(sum(n * mg for n, mg in rows) / 1e6)
