"""Shifts in foreigners' demand for stays in each region, and what travellers spend there."""

from termcore.plugin import Array, Basket, Space, adds_to, derived, equation, shifter
from termcore_tourism.packages import ABROAD, HOLIDAYS, HOSTED, STUDENTS, VISITORS

SHIFTS = (
    shifter(
        "foreign_visitors",
        "REG",
        "Foreign visitors' demand for stays in a region, at given prices",
        flow="visitor_value",
        level="visitor_spending",
    ),
    shifter(
        "foreign_students",
        "REG",
        "Foreign students' demand for study in a region, at given prices",
        flow="student_value",
        level="student_spending",
    ),
)


def _flag(space: Space, axis: str, *labels: str) -> Array:
    return space.constant([float(label in labels) for label in space.labels[axis]], (axis,))


@adds_to("export_appeal")
def travel_appeal(foreign_visitors: Array, foreign_students: Array, space: Space) -> Array:
    visitors, students = (_flag(space, "COM", label) for label in (VISITORS, STUDENTS))
    return visitors * (foreign_visitors - 1) + students * (foreign_students - 1)


@derived()
def visitor_value(export_value: Array) -> Array:
    return export_value.at(COM=VISITORS, SRC="dom")


@derived()
def student_value(export_value: Array) -> Array:
    return export_value.at(COM=STUDENTS, SRC="dom")


@derived()
def holiday_value(make: Array) -> Array:
    return make.at(COM=HOLIDAYS).sum("IND")


@derived()
def abroad_value(household_purchases: Array) -> Array:
    return household_purchases.at(COM=ABROAD).sum("HOU")


@derived()
def hosted_value(make: Array, space: Space) -> Array:
    return make.sum("COM") * _flag(space, "IND", *HOSTED)


@equation("REG", flow="visitor_value", level="visitor_value")
def visitor_spending(exports: Array) -> Array:
    """Foreign visitors' real spending in a region."""
    return exports.at(COM=VISITORS, SRC="dom")


@equation("REG", flow="student_value", level="student_value")
def student_spending(exports: Array) -> Array:
    """Foreign students' real spending in a region."""
    return exports.at(COM=STUDENTS, SRC="dom")


@equation("REG", flow="holiday_value", level="holiday_value")
def holiday_spending(commodity_output: Array) -> Array:
    """Real spending in a region by the nation's residents who are on holiday there."""
    return commodity_output.at(COM=HOLIDAYS)


@equation("REG", flow="abroad_value", level="abroad_value")
def spending_abroad(household_composite: Array) -> Array:
    """Real spending by a region's residents on holidays abroad."""
    return household_composite.at(COM=ABROAD)


@equation("IND REG", flow="hosted_value", level="hosted_value")
def package_spending(output: Array) -> Array:
    """Real spending in a region on each of the three packages that make up tourism."""
    return output


@equation("REG", flow="hosted_value", total_of="package_spending")
def tourism_spending(hosted_value: Array, output_price: Array, output: Array) -> Array:
    """Real spending in a region by holidaymakers, foreign visitors and foreign students."""
    return Basket.of(hosted_value, output_price, output).sum("IND").quantity_index
