"""The truncated world: one region has no economy of its own, and trades as TERM's foreigners do.

It sells at given foreign prices, and buys along TERM's export demand curves.
"""

from termcore.plugin import Array, derived, shifter, stack

WORLD_SLACK = shifter(
    "world_slack", "", "Scales consumption in all countries", term="worldslack lambda"
)


@derived(replaces=True)
def export_value(duty_paid_value: Array, inside: Array) -> Array:
    return stack("SRC", dom=_pick_outside(duty_paid_value, inside), imp=0.0)


@derived(replaces=True)
def port_price(duty_paid_price: Array, inside: Array) -> Array:
    return inside.space.expand(_pick_outside(duty_paid_price, inside), "COM SRC REG")


def _pick_outside(bilateral: Array, inside: Array) -> Array:
    return (bilateral * (1 - inside)).sum("REG").relabel(ORG="REG")
