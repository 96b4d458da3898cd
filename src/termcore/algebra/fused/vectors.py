"""Instructions on vectors of numbers, in LLVM's assembly language."""

import struct
from collections.abc import Callable
from itertools import count

TYPES = {float: "double", bool: "i1", int: "i64"}


class Listing:
    """The lines of one function, and the declarations that they need."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.declarations: dict[str, None] = {}
        self._numbers = count()

    def name_value(self) -> str:
        return f"%v{next(self._numbers)}"

    def write(self, instruction: str) -> str:
        """Add an instruction, and give the name of its value."""
        name = self.name_value()
        self.lines.append(f"  {name} = {instruction}")
        return name

    def branch(self, condition: str, kind: str, *ways: Callable[[], str]) -> str:
        """The value of the first way if the condition holds, or else the second."""
        first, second, joined = (self.name_value() for _ in range(3))
        self.lines.append(f"  br i1 {condition}, label {first}, label {second}")
        sources = []
        for label, way in zip((first, second), ways, strict=True):
            self.lines.append(f"{label[1:]}:")
            sources.append(f"[{way()}, {label}]")
            self.lines.append(f"  br label {joined}")
        self.lines.append(f"{joined[1:]}:")
        return self.write(f"phi {kind} {', '.join(sources)}")

    def call(self, result: str, function: str, *args: tuple[str, str], flags: str = "") -> str:
        """Call one of LLVM's own functions. Each argument is a type and a value."""
        types = ", ".join(kind for kind, _ in args)
        self.declarations[f"declare {result} @llvm.{function}({types})"] = None
        line = f"call {flags} {result} @llvm.{function}({', '.join(map(' '.join, args))})"
        if result != "void":
            return self.write(line)
        self.lines.append(f"  {line}")
        return ""


class Vectors:
    """Writes operations on vectors of one width. A value is a name, or a number for every lane."""

    def __init__(self, listing: Listing, width: int) -> None:
        self.listing, self.width = listing, width
        self.real, self.flag, self.whole = map(self.type_of, TYPES.values())

    def type_of(self, element: str) -> str:
        return f"<{self.width} x {element}>"

    def spell(self, value: str | float) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, float):
            return f"splat (double 0x{struct.pack('>d', value).hex()})"
        return (
            f"splat (i1 {str(value).lower()})"
            if isinstance(value, bool)
            else f"splat (i64 {value})"
        )

    def repeat(self, element: str, scalar: str) -> str:
        """One value in every lane."""
        kind, write = self.type_of(element), self.listing.write
        first = write(f"insertelement {kind} poison, {element} {scalar}, i32 0")
        return write(
            f"shufflevector {kind} {first}, {kind} poison, {self.type_of('i32')} zeroinitializer"
        )

    def take_first(self, flags: str) -> str:
        return self.listing.write(f"extractelement {self.flag} {flags}, i32 0")

    def apply(self, instruction: str, kind: str, *args: str | float) -> str:
        return self.listing.write(f"{instruction} {kind} {', '.join(map(self.spell, args))}")

    def add(self, a: str | float, b: str | float) -> str:
        return self.apply("fadd contract", self.real, a, b)

    def subtract(self, a: str | float, b: str | float) -> str:
        return self.apply("fsub contract", self.real, a, b)

    def multiply(self, a: str | float, b: str | float) -> str:
        return self.apply("fmul contract", self.real, a, b)

    def divide(self, a: str | float, b: str | float) -> str:
        return self.apply("fdiv", self.real, a, b)

    def negative(self, a: str) -> str:
        return self.apply("fneg", self.real, a)

    def absolute(self, a: str) -> str:
        return self.call("fabs", a)

    def greater(self, a: str | float, b: str | float) -> str:
        return self.apply("fcmp ogt", self.real, a, b)

    def less(self, a: str | float, b: str | float) -> str:
        return self.apply("fcmp olt", self.real, a, b)

    def not_equal(self, a: str | float, b: str | float) -> str:
        return self.apply("fcmp une", self.real, a, b)

    def logical_and(self, a: str, b: str) -> str:
        return self.apply("and", self.flag, a, b)

    def logical_or(self, a: str, b: str) -> str:
        return self.apply("or", self.flag, a, b)

    def logical_not(self, a: str) -> str:
        return self.apply("xor", self.flag, a, True)

    def choose(self, condition: str, a: str | float, b: str | float, kind: str = "") -> str:
        options = (f"{kind or self.real} {self.spell(value)}" for value in (a, b))
        return self.listing.write(f"select {self.flag} {condition}, {', '.join(options)}")

    def cast(self, instruction: str, kind: str, value: str, new: str) -> str:
        return self.listing.write(f"{instruction} {kind} {value} to {new}")

    def call(self, function: str, value: str) -> str:
        return self.listing.call(self.real, f"{function}.v{self.width}f64", (self.real, value))
