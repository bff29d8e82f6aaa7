"""The attributes of families: as a sheet lists them, or from the columns of steps, orders and products."""

from collections import defaultdict

from glowshop.v1.instance_pb2 import Operation
from glowshop_solver.formats.findings import quote
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.agreement import agreed
from glowshop_solver.formats.tables.parts.plant import Plant
from glowshop_solver.formats.tables.rows import Row, as_text
from glowshop_solver.formats.tables.vocabulary import kinds

# No allergen is a value too, or the change to it would take no time.
NO_VALUE = "none"
# Beside columns of attributes, the changeovers between families count as those of one more.
FAMILY = "Family"


class Families:
    def __init__(self, context: TableContext, plant: Plant) -> None:
        self._context, self._plant = context, plant
        self.attributes: dict[str, dict[str, str]] = defaultdict(dict)
        for row in context.tables.rows(kinds.FAMILIES):
            family, name, value = (as_text(row.raw(field)) for (field,) in kinds.FAMILIES.required)
            if not (family and name):
                row.has("family", "attribute_name")
            elif value and self.attributes[family].setdefault(name, value) != value:
                row.error("value", f"An earlier row gives {quote(family)} another {quote(name)}.")
        self.are_made = any(table.attributes for table in context.tables.all)
        self._keys = {table.sheet: table.attributes for table in context.tables.all}
        self._steps: list[tuple[Operation, list[list[Row]]]] = []

    def remember(self, operation: Operation, *owners: list[Row]) -> None:
        """`owners` are the rows of the step, its order and its product."""
        self._steps.append((operation, [rows for rows in owners if rows]))

    def make(self, changing: dict[str, list[str]]) -> None:
        """Names each step's family after its values. `changing` are by machine the attributes that count."""
        listed, self.attributes = self.attributes, {}
        for operation, owners in self._steps:
            names = {name for mode in operation.modes for name in changing.get(mode.machine, ())}
            given = listed.get(operation.family, {}) | {FAMILY: operation.family}
            values = {name: self._value(name, owners) or given.get(name) or NO_VALUE for name in names}
            # The step's own family stays a part of it, as an oven's loads go by that.
            if values:
                operation.family = self._family(({FAMILY: given[FAMILY]} if given[FAMILY] else {}) | values)
        known = {pair for values in self.attributes.values() for pair in values.items()}
        for name, row in self._plant.rows.items():
            own, values = changing.get(name, []), {}
            for text in row.names("initial_family") if own else ():
                fits = {
                    key: value for key, value in known if key in own and text in (value, f"{key}={value}")
                }
                key, _, value = text.partition("=")
                values |= fits or ({key: value} if key in own and value else {})
                if not fits and key not in own:
                    sentence = f'No step has the value {quote(text)}. Write it as in "{own[0]}={text[:20]}".'
                    row.warn("initial_family", sentence, "names")
            if values:
                self._plant.machines[name].initial_family = self._family(values)

    def write(self) -> None:
        for family, values in self.attributes.items():
            self._context.instance.families.add(id=family, attributes=values)

    def _family(self, values: dict[str, str]) -> str:
        family = ", ".join(f"{name}={value}" for name, value in sorted(values.items()))
        family = values[FAMILY] if values.keys() == {FAMILY} else family
        self.attributes[family] = values
        return family

    def _value(self, name: str, owners: list[list[Row]]) -> str | None:
        for rows in owners:
            key = self._keys[rows[0].sheet].get(name)
            if key and (value := agreed(rows, key, Row.text)[0]):
                return value
        return None
