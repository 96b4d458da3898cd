"""Writes a kernel's loops in LLVM's assembly language.

The function takes a table of the arrays' addresses, a list of rows and its length, and the ends of
a run of the innermost loop. The arrays' shapes are part of the code; their contents are not.
"""

from collections.abc import Callable

from termcore.algebra.fused.elementary import Elementary
from termcore.algebra.fused.loops import Loops
from termcore.algebra.fused.terms import Store, Term, is_contiguous, list_terms
from termcore.algebra.fused.vectors import TYPES, Listing
from termcore.algebra.nodes import Values

NAME = "KERNEL_NAME"
WIDTH = 16  # cells at a time: several registers, whose work overlaps

_LINE = 8  # numbers in a line of the cache
_CELLS_AHEAD = 256
_STREAMED = 1 << 20  # cells
_FOR_READING = ("i32", "0"), ("i32", "3"), ("i32", "1")
_IN_MEMORY = {float: ("double", "f64"), bool: ("i8", "i8"), int: ("i64", "i64")}
_SIGNATURE = f"void @{NAME}(ptr %table, ptr %rows, i64 %count, i64 %start, i64 %stop)"
_ATTRIBUTES = 'nounwind "prefer-vector-width"="512" "min-legal-vector-width"="512"'


def write_assembly(loops: Loops) -> tuple[str, list[Values]]:
    """The code, and the arrays whose addresses it expects."""
    function = _Function(loops)
    listing = function.listing
    lines = [*listing.declarations, f"define {_SIGNATURE} {_ATTRIBUTES} {{", *listing.lines, "}"]
    return "\n".join(lines), function.arrays


class _Function:
    def __init__(self, loops: Loops) -> None:
        self.loops, self.listing = loops, Listing()
        self.terms = list_terms(loops.stores)
        used = [term.detail for term in self.terms if term.operation == "load"]
        self.arrays = list({id(a): a for a in [*used, *(s.array for s in loops.stores)]}.values())
        self.scalars: dict[Term, str] = {}
        write, mark = self.listing.write, self.listing.lines.append

        mark("entry:")
        self.addresses = {
            id(array): write(f"load ptr, ptr {write(f'getelementptr ptr, ptr %table, i64 {k}')}")
            for k, array in enumerate(self.arrays)
        }
        whole = loops.inner.size // WIDTH * WIDTH
        is_last = write(f"icmp sgt i64 %stop, {whole}")
        end = write(f"select i1 {is_last}, i64 {whole}, i64 %stop")
        mark("  br label %row\nrow:\n  %r = phi i64 [0, %entry], [%next_row, %row_done]")
        # Rows are short and far apart, so the processor cannot guess which will be read next.
        ahead, last = (
            write(f"add i64 %r, {_CELLS_AHEAD // loops.inner.size + 1}"),
            write("sub i64 %count, 1"),
        )
        self._write_scalars(self.listing.call("i64", "smin.i64", ("i64", ahead), ("i64", last)))
        self.coming = [
            self.locate(t.detail, t.args, float) for t in self.terms if self._is_streamed(t)
        ]
        self._write_scalars("%r")
        if whole:
            self._write_main_loop(end)
        if rest := loops.inner.size - whole:
            mark(f"  br i1 {is_last}, label %rest, label %row_done\nrest:")
            cells = _Cells(self, rest)
            self._add_to_totals(cells, cells.write_cells(str(whole)))
        mark("  br label %row_done\nrow_done:\n  %next_row = add i64 %r, 1")
        mark(f"  br i1 {write('icmp slt i64 %next_row, %count')}, label %row, label %exit")
        mark("exit:\n  ret void")

    def _write_main_loop(self, end: str) -> None:
        listing, mark = self.listing, self.listing.lines.append
        cells = _Cells(self, WIDTH)
        totals = [store for store in self.loops.stores if self.loops.inner not in store.axes]
        earlier, later = ({store: listing.name_value() for store in totals} for _ in range(2))
        mark("  br label %cells\ncells:\n  %at = phi i64 [%start, %row], [%next_at, %cells_done]")
        for store in totals:
            sources = f"[zeroinitializer, %row], [{later[store]}, %cells_done]"
            mark(f"  {earlier[store]} = phi {cells.vectors.real} {sources}")
        for store, value in cells.write_cells("%at").items():
            mark(f"  {later[store]} = fadd contract {cells.vectors.real} {earlier[store]}, {value}")
        mark("  br label %cells_done\ncells_done:")
        mark(f"  %next_at = add i64 %at, {WIDTH}")
        mark(f"  br i1 {listing.write(f'icmp slt i64 %next_at, {end}')}, label %cells, label %done")
        mark("done:")
        self._add_to_totals(cells, later)

    def _add_to_totals(self, cells: "_Cells", values: dict[Store, str]) -> None:
        vectors, listing = cells.vectors, self.listing
        for store, value in values.items():
            address = self.locate(store.array, store.positions, float)
            args = ("double", listing.write(f"load double, ptr {address}")), (vectors.real, value)
            name = f"vector.reduce.fadd.v{vectors.width}f64"
            total = listing.call("double", name, *args, flags="reassoc")
            listing.lines.append(f"  store double {total}, ptr {address}")

    def _is_streamed(self, term: Term) -> bool:
        """Whether it loads runs of an array that is far too large for the cache."""
        if term.operation != "load" or term.kind is not float or term.detail.size < _STREAMED:
            return False
        is_new = term.axes.issuperset(self.loops.outer)
        return is_new and is_contiguous(term.detail, term.args, self.loops.inner)

    def _write_scalars(self, row: str) -> None:
        for term in self.terms:
            if self.loops.inner not in term.axes and _is_scalar(term):
                self.scalars[term] = self._write_scalar(term, row)

    def _write_scalar(self, term: Term, row: str) -> str:
        """A position, or a load, that is the same for a whole row."""
        write = self.listing.write
        args = [self.scalars.get(arg) for arg in term.args]
        match term.operation:
            case "number":
                return str(term.detail)
            case "loop":
                first = write(f"mul i64 {row}, {len(self.loops.outer)}")
                at = write(f"add i64 {first}, {self.loops.outer.index(term.detail)}")
                position = write(
                    f"load i32, ptr {write(f'getelementptr i32, ptr %rows, i64 {at}')}"
                )
                return write(f"sext i32 {position} to i64")
            case "shift":
                return write(f"add i64 {args[0]}, {term.detail}")
            case "choose":
                return write(f"select i1 {args[0]}, i64 {args[1]}, i64 {args[2]}")
        address = self.locate(term.detail, term.args, term.kind)
        value = write(f"load {_IN_MEMORY[term.kind][0]}, ptr {address}")
        return write(f"icmp ne i8 {value}, 0") if term.kind is bool else value

    def locate(self, array: Values, positions: tuple[Term, ...], kind: type) -> str:
        """The address of a row: that of a cell, without the positions that differ along it."""
        address, write = self.addresses[id(array)], self.listing.write
        steps = [
            (at, stride // array.itemsize)
            for at, stride in zip(positions, array.strides, strict=True)
        ]
        for at, step in sorted(steps, key=lambda pair: pair[0].operation == "number"):
            if at in self.scalars:
                offset = write(f"mul i64 {self.scalars[at]}, {step}")
                address = write(f"getelementptr {_IN_MEMORY[kind][0]}, ptr {address}, i64 {offset}")
        return address


def _is_scalar(term: Term) -> bool:
    """Whether it needs no arithmetic on numbers, all of which is done in vectors."""
    return (term.kind is int or term.operation == "load") and all(map(_is_scalar, term.args))


class _Cells:
    """The work on `width` neighbouring cells. What is the same for all is written at once."""

    def __init__(self, function: _Function, width: int) -> None:
        self._function, self._inner = function, function.loops.inner
        self.vectors = Elementary(function.listing, width)
        self._values: dict[Term, str] = {}
        self._powers: dict[Term, Callable[[str], str]] = {}
        self._at = ""
        for term in function.terms:
            if self._inner not in term.axes:
                self._values[term] = self._write_term(term)
            elif term.operation == "raise_positive" and term.args[1] in self._values:
                self._powers[term] = self.vectors.prepare_power(self._values[term.args[1]])

    def write_cells(self, at: str) -> dict[Store, str]:
        """Gives the values that are still to be added up along the row."""
        self._at, totals, listing = at, {}, self.vectors.listing
        for row in self._function.coming:
            for line in range(0, self.vectors.width, _LINE):
                cell = listing.write(f"getelementptr double, ptr {row}, i64 {at}")
                address = listing.write(f"getelementptr double, ptr {cell}, i64 {line}")
                listing.call("void", "prefetch.p0", ("ptr", address), *_FOR_READING)
        for term in self._function.terms:
            if term not in self._values:
                self._values[term] = self._write_term(term)
        for store in self._function.loops.stores:
            value = self._values[store.value]
            if self._inner not in store.axes:
                totals[store] = value
                continue
            if store.adds:
                value = self.vectors.add(self._load(store.array, store.positions, float), value)
            self._store(store, value)
        return totals

    def _write_term(self, term: Term) -> str:
        vectors, args = self.vectors, [self._values[arg] for arg in term.args]
        if term in self._function.scalars:
            return vectors.repeat(TYPES[term.kind], self._function.scalars[term])
        match term.operation:
            case "number":
                return vectors.spell(term.detail)
            case "loop":
                steps = f"<{', '.join(f'i64 {k}' for k in range(vectors.width))}>"
                return vectors.apply("add", vectors.whole, vectors.repeat("i64", self._at), steps)
            case "shift":
                return vectors.apply("add", vectors.whole, args[0], term.detail)
            case "load":
                return self._load(term.detail, term.args, term.kind)
            case "convert" if term.kind is bool:
                return vectors.not_equal(args[0], 0.0)
            case "convert":
                return vectors.choose(args[0], 1.0, 0.0)
            case "choose":
                return vectors.choose(args[0], args[1], args[2], vectors.type_of(TYPES[term.kind]))
            case "power" | "raise_positive" if term.args[1].operation == "number":
                return vectors.raise_to_number(args[0], term.args[1].detail)
            case "raise_positive" if term in self._powers:
                return self._powers[term](args[0])
        return str(getattr(vectors, term.operation)(*args))

    def _load(self, array: Values, positions: tuple[Term, ...], kind: type) -> str:
        vectors, listing, (element, short) = self.vectors, self.vectors.listing, _IN_MEMORY[kind]
        loaded, address = vectors.type_of(element), self._locate(array, positions, kind)
        if self._is_run(array, positions):
            value = listing.write(f"load {loaded}, ptr {address}, align {array.itemsize}")
        else:
            name = f"masked.gather.v{vectors.width}{short}.v{vectors.width}p0"
            value = listing.call(loaded, name, *self._list_lanes(address), (loaded, "poison"))
        return vectors.apply("icmp ne", loaded, value, "zeroinitializer") if kind is bool else value

    def _store(self, store: Store, value: str) -> None:
        vectors, listing, kind = self.vectors, self.vectors.listing, store.value.kind
        element, short = _IN_MEMORY[kind]
        stored, address = vectors.type_of(element), self._locate(store.array, store.positions, kind)
        value = vectors.cast("zext", vectors.flag, value, stored) if kind is bool else value
        if self._is_run(store.array, store.positions):
            listing.lines.append(
                f"  store {stored} {value}, ptr {address}, align {store.array.itemsize}"
            )
        else:
            name = f"masked.scatter.v{vectors.width}{short}.v{vectors.width}p0"
            listing.call("void", name, (stored, value), *self._list_lanes(address))

    def _list_lanes(self, addresses: str) -> list[tuple[str, str]]:
        vectors = self.vectors
        return [
            (vectors.type_of("ptr"), addresses),
            ("i32", "1"),
            (vectors.flag, vectors.spell(True)),
        ]

    def _is_run(self, array: Values, positions: tuple[Term, ...]) -> bool:
        others = (at for at in positions if self._inner not in at.axes)
        return is_contiguous(array, positions, self._inner) and all(map(_is_scalar, others))

    def _locate(self, array: Values, positions: tuple[Term, ...], kind: type) -> str:
        """The address of a run of cells, or else a vector of the addresses of all."""
        vectors, write, element = self.vectors, self.vectors.listing.write, _IN_MEMORY[kind][0]
        row = self._function.locate(array, positions, kind)
        pairs = zip(positions, array.strides, strict=True)
        moving = [
            (at, stride // array.itemsize)
            for at, stride in pairs
            if at not in self._function.scalars
        ]
        if self._is_run(array, positions):
            at, shift = moving[0][0], 0
            while at.operation == "shift":
                at, shift = at.args[0], shift + at.detail
            return write(
                f"getelementptr {element}, ptr {row}, i64 {write(f'add i64 {self._at}, {shift}')}"
            )
        offsets = vectors.spell(0)
        for at, step in moving:
            offset = vectors.apply("mul", vectors.whole, self._values[at], step)
            offsets = vectors.apply("add", vectors.whole, offsets, offset)
        return write(f"getelementptr {element}, ptr {row}, {vectors.whole} {offsets}")
