"""What every module of the package shares."""

from __future__ import annotations

import codecs
import datetime as dt
import enum
import math
import struct
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, TypeVar, overload

if TYPE_CHECKING:
    from typing import Literal

    from _typeshed import ReadableBuffer

    Order = Literal["big", "little"]

T = TypeVar("T")
B = TypeVar("B", bound="Block")
P = TypeVar("P", bound="AnyPart")

EPOCH = dt.datetime(1900, 1, 1, tzinfo=dt.timezone(dt.timedelta(0)))
MICROSECOND = dt.timedelta(microseconds=1)


class BadValue(ValueError):
    """Bytes that cannot be a value of their field, such as a decimal with a bad digit."""

    def __init__(self, raw: bytes) -> None:
        self.raw = raw
        super().__init__(f"X'{raw.hex().upper()}'")


def view_of(data: ReadableBuffer, offset: int = 0) -> memoryview:
    """The bytes of `data` from `offset` on, with no copy."""
    view = memoryview(data).cast("B")
    if not 0 <= offset <= len(view):
        raise ValueError(f"offset {offset} is outside the {len(view)} bytes of the data")
    return view[offset:]


# How the bytes of a field are read and written.


class Codec(Generic[T]):
    """The reading of `size` bytes."""

    def __init__(self, size: int) -> None:
        self.size = size

    def get(self, view: memoryview, at: int) -> T:
        raise NotImplementedError

    def encode(self, value: T) -> bytes:
        raise NotImplementedError

    def plain(self, view: memoryview, at: int) -> object:
        """The value as `dsect decode` gives it."""
        return self.get(view, at)

    def raw(self, view: memoryview, at: int) -> bytes:
        return view[at : at + self.size].tobytes()

    def put(self, view: memoryview, at: int, value: T) -> None:
        """Stores `value`, or raises ValueError and changes nothing."""
        try:
            raw = self.encode(value)
        except (OverflowError, UnicodeError) as error:
            raise ValueError(f"{value!r} does not fit the field") from error
        if len(raw) != self.size:
            raise ValueError(f"{value!r} does not fit the field's {self.size} bytes")
        view[at : at + self.size] = raw


def plain(codec: Codec[T], view: memoryview, at: int) -> object:
    try:
        return codec.plain(view, at)
    except BadValue as error:
        return str(error)


class Integer(Codec[int]):
    def __init__(self, size: int, signed: bool = False, order: Order = "big") -> None:
        super().__init__(size)
        self.signed = signed
        self.order: Order = order
        letter = {1: "B", 2: "H", 4: "I"}.get(size, "Q")
        form = ("<" if order == "little" else ">") + (letter.lower() if signed else letter)
        # Properties call this directly, where the size is one that `struct` has.
        self.unpack: Callable[[memoryview, int], tuple[int]] = struct.Struct(form).unpack_from

    def get(self, view: memoryview, at: int) -> int:
        return int.from_bytes(view[at : at + self.size], self.order, signed=self.signed)

    def encode(self, value: int) -> bytes:
        if value < 0 and not self.signed:
            raise OverflowError
        return value.to_bytes(self.size, self.order, signed=self.signed)


class Bits(Codec[int]):
    """The bits under a mask, shifted down."""

    def __init__(self, word: Integer, mask: int) -> None:
        super().__init__(word.size)
        self.word, self.mask, self.shift = word, mask, (mask & -mask).bit_length() - 1

    def get(self, view: memoryview, at: int) -> int:
        return (self.word.get(view, at) & self.mask) >> self.shift

    def put(self, view: memoryview, at: int, value: int) -> None:
        if (value << self.shift) & ~self.mask:
            raise ValueError(f"{value!r} does not fit the mask {self.mask:#X}")
        self.word.put(view, at, self.word.get(view, at) & ~self.mask | value << self.shift)


class Choice(Codec[bool]):
    """Whether some bits hold one value."""

    def __init__(self, bits: Bits, chosen: int) -> None:
        super().__init__(bits.size)
        self.bits, self.chosen = bits, chosen

    def get(self, view: memoryview, at: int) -> bool:
        return self.bits.get(view, at) == self.chosen

    def plain(self, view: memoryview, at: int) -> object:
        return int(self.get(view, at))

    def put(self, view: memoryview, at: int, value: bool) -> None:
        if not value:
            raise ValueError("a choice cannot be turned off: choose another")
        self.bits.put(view, at, self.chosen)


class Bytes(Codec[bytes]):
    def get(self, view: memoryview, at: int) -> bytes:
        return view[at : at + self.size].tobytes()

    def encode(self, value: bytes) -> bytes:
        return value

    def plain(self, view: memoryview, at: int) -> object:
        return self.raw(view, at).hex().upper()


class Text(Codec[str]):
    """Characters, with their padding. `page` has the character of each byte."""

    def __init__(self, size: int, page: str) -> None:
        super().__init__(size)
        self.page = page

    def get(self, view: memoryview, at: int) -> str:
        return codecs.charmap_decode(view[at : at + self.size], "strict", self.page)[0]  # type: ignore[attr-defined, no-any-return, arg-type, unused-ignore]

    def encode(self, value: str) -> bytes:
        if not isinstance(value, str):
            raise TypeError(f"a text field takes a str, and {value!r} is none")
        if not all(one in self.page and one != "\ufffd" for one in value):
            raise UnicodeError
        return bytes(self.page.index(one) for one in value.ljust(self.size))


class Packed(Codec[int]):
    def get(self, view: memoryview, at: int) -> int:
        halves = view[at : at + self.size].hex()
        return self.number(halves[:-1], halves[-1], view, at)

    def number(self, digits: str, sign: str, view: memoryview, at: int) -> int:
        if not digits.isdigit() or sign.isdigit():
            raise BadValue(self.raw(view, at))
        return -int(digits) if sign in "bd" else int(digits)

    def encode(self, value: int) -> bytes:
        digits = f"{abs(value):0{2 * self.size - 1}d}"
        if len(digits) >= 2 * self.size:
            raise OverflowError
        return bytes.fromhex(digits + "cd"[value < 0])


class Zoned(Packed):
    def get(self, view: memoryview, at: int) -> int:
        halves = view[at : at + self.size].hex()
        digits = "" if halves[:-2:2].strip("f") else halves[1::2]
        return self.number(digits, halves[-2], view, at)

    def encode(self, value: int) -> bytes:
        digits = f"{abs(value):0{self.size}d}"
        return bytes.fromhex("".join("f" + one for one in digits[:-1]) + "cd"[value < 0] + digits[-1])


class HexFloat(Codec[float]):
    def get(self, view: memoryview, at: int) -> float:
        raw = self.raw(view, at)
        # The second half of an extended number starts with a byte that does not count.
        fraction = raw[1:8] + raw[9:]
        size = math.ldexp(int.from_bytes(fraction, "big"), 4 * ((raw[0] & 0x7F) - 64) - 8 * len(fraction))
        return -size if raw[0] & 0x80 else size

    def encode(self, value: float) -> bytes:
        power = -(-math.frexp(value)[1] // 4)
        if not math.isfinite(value) or not -64 <= power < 64:
            raise OverflowError
        length = self.size - 1 - (self.size > 8)
        fraction = int(math.ldexp(abs(value), 8 * length - 4 * power)).to_bytes(length, "big")
        first = (0x80 if math.copysign(1, value) < 0 else 0) | (power + 64 if value else 0)
        second = bytes([first & 0x80 | (first - 14) & 0x7F] if value else [first])
        return bytes([first]) + fraction[:7] + (second + fraction[7:] if self.size > 8 else b"")


class Clock(Codec[dt.datetime]):
    """A time-of-day clock of 8 or 16 bytes, to the microsecond and with no leap seconds."""

    def __init__(self, word: Integer) -> None:
        super().__init__(word.size)
        self.word, self.shift = word, 12 if word.size == 8 else 68

    def get(self, view: memoryview, at: int) -> dt.datetime:
        try:
            return EPOCH + MICROSECOND * (self.word.get(view, at) >> self.shift)
        except OverflowError:
            raise BadValue(self.raw(view, at)) from None

    def encode(self, value: dt.datetime) -> bytes:
        if value.tzinfo is None:
            raise ValueError(f"{value!r} has no time zone")
        return self.word.encode((value - EPOCH) // MICROSECOND << self.shift)

    def plain(self, view: memoryview, at: int) -> object:
        return self.word.get(view, at) if self.size == 8 else self.raw(view, at).hex().upper()


class BinaryFloat(Codec[float]):
    def __init__(self, word: Integer) -> None:
        super().__init__(word.size)
        self.form = struct.Struct("<>"[word.order == "big"] + "df"[word.size == 4])

    def get(self, view: memoryview, at: int) -> float:
        return float(self.form.unpack_from(view, at)[0])

    def encode(self, value: float) -> bytes:
        return self.form.pack(value)

    def plain(self, view: memoryview, at: int) -> object:
        if not math.isfinite(value := self.get(view, at)):
            raise BadValue(self.raw(view, at))
        return value


class Picture:
    """Digits whose letters say what each is. `zone` is None if each is half a byte."""

    SEPARATORS: ClassVar[dict[str, int]] = {"-": 0x60, "/": 0x61, ":": 0x7A, ".": 0x4B}

    def __init__(self, letters: str, zone: int | None = None) -> None:
        self.letters, self.zone = letters, zone
        self.size = len(letters) // 2 if zone is None else len(letters)

    def separator(self, letter: str) -> int | None:
        if letter not in self.SEPARATORS:
            return None
        return ord(letter) if self.zone == 0x30 else self.SEPARATORS[letter]

    def digits(self, raw: bytes) -> list[int]:
        if self.zone is None:
            return [half for byte in raw for half in divmod(byte, 16)]
        has_sign = self.zone == 0xF0 and raw[-1] >> 4 in (0xA, 0xC, 0xE)
        return [byte ^ self.zone for byte in raw[:-1]] + [raw[-1] & 15 if has_sign else raw[-1] ^ self.zone]

    def read(self, raw: bytes) -> dict[str, int] | None:
        """The number of each letter, or None if the field has not been filled in."""
        numbers = dict.fromkeys("cymdhst", 0)
        for index, (letter, digit) in enumerate(zip(self.letters, self.digits(raw))):
            if self.zone is not None and self.separator(letter) == raw[index]:
                continue
            if letter in numbers and digit <= 9:
                numbers[letter] = 10 * numbers[letter] + digit
            elif (letter, digit) not in (("0", 0), ("F", 0xA), ("F", 0xC), ("F", 0xE), ("F", 0xF)):
                if set(raw) in ({0}, {{None: 0, 0xF0: 0x40, 0x30: 0x20}[self.zone]}):
                    return None
                raise BadValue(raw)
        return numbers

    def write(self, numbers: dict[str, int]) -> bytes:
        digits = []
        for letter in reversed(self.letters):
            numbers[letter], digit = divmod(numbers.get(letter, 0), 10)
            digits.append(15 if letter == "F" else digit)
        digits.reverse()
        if self.zone is None:
            return bytes(16 * high + low for high, low in zip(digits[::2], digits[1::2]))
        return bytes(self.separator(one) or self.zone | digit for one, digit in zip(self.letters, digits))


class Measure(Codec[T]):
    """A reading that stores a value only if it reads back as that."""

    def put(self, view: memoryview, at: int, value: T) -> None:
        trial = memoryview(bytearray(self.size))
        super().put(trial, 0, value)
        if self.get(trial, 0) != value:
            raise ValueError(f"{value!r} does not fit the field")
        view[at : at + self.size] = trial

    def plain(self, view: memoryview, at: int) -> object:
        value = self.get(view, at)
        if isinstance(value, dt.time):
            return value.isoformat("microseconds")
        if isinstance(value, Decimal):
            return int(value) if value.as_tuple().exponent == 0 else float(value)
        return value.isoformat() if isinstance(value, dt.date) else value


class Date(Measure["dt.date | None"]):
    """With no picture, it is a byte of years since 1900 and a halfword of days."""

    def __init__(self, picture: Picture | None = None) -> None:
        super().__init__(picture.size if picture else 3)
        self.picture, self.letters = picture, picture.letters if picture else "ydd"

    def get(self, view: memoryview, at: int) -> dt.date | None:
        raw = self.raw(view, at)
        numbers = self.picture.read(raw) if self.picture else {"c": 0, "y": raw[0], "d": raw[1] << 8 | raw[2]}
        if numbers is None or not any(numbers.values()):
            return None
        is_whole = self.letters.count("y") > 2 or self.letters.count("c") > 1
        year = (0 if is_whole else 1900) + 100 * numbers["c"] + numbers["y"]
        try:
            if "m" in self.letters:
                return dt.date(year, numbers["m"], numbers["d"])
            if (date := dt.date(year, 1, 1) + dt.timedelta(numbers["d"] - 1)).year == year:
                return date
        except (ValueError, OverflowError):
            pass
        raise BadValue(raw)

    def encode(self, value: dt.date | None) -> bytes:
        if value is None:
            return bytes(self.size)
        day = value.day if "m" in self.letters else value.timetuple().tm_yday
        if self.picture is None:
            return ((value.year - 1900) << 16 | day).to_bytes(3, "big")
        century = value.year // 100 - (0 if self.letters.count("c") > 1 else 19)
        return self.picture.write({"c": century, "y": value.year, "m": value.month, "d": day})


class Count:
    """An exact amount: so many units of `times`, with the point before the last `places` digits."""

    def __init__(self, stored: Codec[int], times: int, places: int) -> None:
        self.stored, self.size, self.times, self.places = stored, stored.size, times, places

    def read(self, raw: bytes) -> int | None:
        """Its digits, without the point."""
        digits = self.stored.get(memoryview(raw), 0) * self.times
        if abs(digits) >= 10**38:
            raise BadValue(raw)
        return digits

    def write(self, digits: int) -> bytes:
        return self.stored.encode(digits // self.times)


class Elapsed(Count):
    """Seconds, as a picture of days, hours, minutes, seconds and their fraction."""

    UNITS = (("d", 1, 86_400), ("h", 24, 3600), ("m", 60, 60), ("s", 60, 1))

    def __init__(self, picture: Picture) -> None:
        super().__init__(Integer(picture.size), 1, picture.letters.count("t"))
        self.picture = picture
        self.units = [unit for unit in self.UNITS if unit[0] in picture.letters]

    def read(self, raw: bytes) -> int | None:
        if (numbers := self.picture.read(raw)) is None:
            return None
        # Only the first number may pass the size of the unit above it.
        if any(numbers[letter] >= limit for letter, limit, _ in self.units[1:]):
            raise BadValue(raw)
        seconds = sum(numbers[letter] * size for letter, _, size in self.units)
        return int(seconds * 10**self.places + numbers["t"])

    def write(self, digits: int) -> bytes:
        rest, fraction = divmod(digits, 10**self.places)
        numbers = {"t": fraction}
        for letter, _, size in self.units:
            numbers[letter], rest = divmod(rest, size)
        return self.picture.write(numbers)


def decimal(digits: int, places: int, trim: bool) -> Decimal:
    while trim and places and digits % 10 == 0:
        digits, places = digits // 10, places - 1
    return Decimal(f"{digits}e-{places}")


class Scaled(Measure[Decimal]):
    def __init__(self, count: Count) -> None:
        super().__init__(count.size)
        self.count = count

    def get(self, view: memoryview, at: int) -> Decimal:
        # Money keeps its cents.
        return decimal(self.count.read(self.raw(view, at)) or 0, self.count.places, self.count.times != 1)

    def encode(self, value: Decimal) -> bytes:
        return self.count.write(int(Fraction(value) * 10**self.count.places))


class Duration(Measure["Decimal | None"]):
    """Seconds. A `timedelta` would lose what is finer than a microsecond."""

    def __init__(self, count: Count) -> None:
        super().__init__(count.size)
        self.count = count

    def get(self, view: memoryview, at: int) -> Decimal | None:
        if (digits := self.count.read(self.raw(view, at))) is None:
            return None
        if not 0 <= digits // 10**self.count.places < 1 << 64:
            raise BadValue(self.raw(view, at))
        return decimal(digits, self.count.places, trim=True)

    def encode(self, value: Decimal | None) -> bytes:
        return bytes(self.size) if value is None else Scaled(self.count).encode(value)


class Time(Measure["dt.time | None"]):
    def __init__(self, count: Count) -> None:
        super().__init__(count.size)
        self.count = count

    def get(self, view: memoryview, at: int) -> dt.time | None:
        if (digits := self.count.read(self.raw(view, at))) is None:
            return None
        micros: int = digits * 10**6 // 10**self.count.places
        if not 0 <= micros < 86_400_000_000:
            raise BadValue(self.raw(view, at))
        return (EPOCH + MICROSECOND * micros).time()

    def encode(self, value: dt.time | None) -> bytes:
        if value is None:
            return bytes(self.size)
        micros = (dt.datetime.combine(EPOCH, value, EPOCH.tzinfo) - EPOCH) // MICROSECOND
        return self.count.write(micros * 10**self.count.places // 10**6)


class Tail(Codec[T]):
    """As many bytes as a number at `place` says. Its offset is where they start."""

    def __init__(self, place: int, length: Integer, of_size: Callable[[int], Codec[T]]) -> None:
        super().__init__(0)
        self.place, self.length, self.of_size = place, length, of_size

    def codec(self, view: memoryview, at: int) -> Codec[T]:
        if not 0 <= (size := self.length.get(view, self.place)) <= len(view) - at:
            raise ValueError(f"{size} bytes from offset {at} would leave the data")
        return self.of_size(size)

    def get(self, view: memoryview, at: int) -> T:
        return self.codec(view, at).get(view, at)

    def plain(self, view: memoryview, at: int) -> object:
        try:
            return self.codec(view, at).plain(view, at)
        except ValueError:
            return None


class Array(Sequence[T]):
    """The elements of a field. Setting one changes the block."""

    def __init__(self, many: Many[T], view: memoryview, at: int) -> None:
        self._element, self._view = many.element, view
        self._places = range(at, at + many.size, many.element.size)

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self._element.get(self._view, at) for at in self._places[index]]
        return self._element.get(self._view, self._places[index])

    def __setitem__(self, index: int, value: T) -> None:
        self._element.put(self._view, self._places[index], value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))


class Many(Codec[Sequence[T]]):
    def __init__(self, element: Codec[T], count: int) -> None:
        super().__init__(element.size * count)
        self.element = element

    def get(self, view: memoryview, at: int) -> Array[T]:
        return Array(self, view, at)

    def encode(self, value: Sequence[T]) -> bytes:
        size = self.element.size
        view = memoryview(bytearray(size * len(value)))
        for index, one in enumerate(value):
            self.element.put(view, index * size, one)
        return view.tobytes()

    def plain(self, view: memoryview, at: int) -> object:
        return [plain(self.element, view, one) for one in range(at, at + self.size, self.element.size)]


class Group(Codec[B]):
    def __init__(self, kind: type[B]) -> None:
        super().__init__(kind.SIZE)
        self.kind = kind

    def get(self, view: memoryview, at: int) -> B:
        return self.kind(view, at)

    def encode(self, value: B) -> bytes:
        return bytes(value)

    def plain(self, view: memoryview, at: int) -> object:
        return self.get(view, at).to_dict()


class Code(enum.IntEnum):
    """The named values of a field. Any other value is kept, as a member that has no label."""

    @classmethod
    def _missing_(cls, value: object) -> Code | None:
        if not isinstance(value, int):
            return None
        member = int.__new__(cls, value)
        member._name_, member._value_ = "unknown", value
        return member


class Block:
    """A DSECT, laid over a buffer. It copies nothing, and can be changed if the buffer can."""

    __slots__ = ("_view",)

    SIZE: ClassVar[int] = 0
    # For each value: its label, its property, its offset, and how it is read.
    _values: ClassVar[tuple[tuple[str, str, int, Callable[[memoryview, int], object]], ...]] = ()

    def __init__(self, data: ReadableBuffer | None = None, offset: int = 0) -> None:
        """With no `data`, the block has zeros of its own."""
        self._view = view_of(bytearray(self.SIZE) if data is None else data, offset)
        if len(self._view) < self.SIZE:
            name, found = type(self).__name__, len(self._view)
            raise ValueError(f"{name} takes {self.SIZE} bytes, and the data has {found}")

    def to_dict(self) -> dict[str, object]:
        """Each label's value, as in the JSON of `dsect decode`."""
        values: dict[str, object] = {}
        for label, _, at, read in self._values:
            try:
                values[label] = read(self._view, at)
            except BadValue as error:
                values[label] = str(error)
        return values

    def __bytes__(self) -> bytes:
        return self._view[: self.SIZE].tobytes()

    def __reduce__(self) -> tuple[object, ...]:
        """`copy` and `pickle` give a block with bytes of its own."""
        return type(self), (bytearray(bytes(self)),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and bytes(self) == bytes(other)

    def __repr__(self) -> str:
        """Flags that are off are left out."""
        shown = []
        for _, name, _, _ in self._values:
            try:
                if (value := getattr(self, name)) is not False:
                    shown.append(f"{name}={value!r}")
            except ValueError as error:
                shown.append(f"{name}=<{error}>")
        return f"{type(self).__name__}({', '.join(shown)})"


# Monitor records.


class Entry(NamedTuple):
    """One monitor record."""

    offset: int
    domain: int
    number: int
    time: dt.datetime
    data: memoryview
    # None if the package has no page for it, or it is shorter than its page.
    record: Block | None


def monitor_records(data: ReadableBuffer, kinds: dict[tuple[int, int], type[Block]]) -> Iterator[Entry]:
    view, offset, header = view_of(data), 0, struct.Struct(">HHBxHQ4x")
    while offset < len(view):
        if offset + header.size > len(view):
            raise ValueError(f"the data ends inside the record at offset {offset}")
        length, zeros, domain, number, clock = header.unpack_from(view, offset)
        if length < header.size or zeros:
            raise ValueError(f"there is no monitor record at offset {offset}")
        if len(own := view[offset : offset + length]) < length:
            raise ValueError(f"the data ends inside the record at offset {offset}")
        kind = kinds.get((domain, number))
        record = kind(own) if kind and length >= kind.SIZE else None
        yield Entry(offset, domain, number, EPOCH + MICROSECOND * (clock >> 12), own, record)
        offset += length


# The parts of records. These are the rules by which `dsect records` finds them.


class Load(NamedTuple):
    """A field of the record, of the parent, or of the entry itself."""

    base: Literal["record", "parent", "own"]
    offset: int
    codec: Codec[int]


class Rule(NamedTuple):
    """One place where entries lie. In each program, an operator comes after its operands."""

    size: int
    at: int = 0
    from_parent: bool = False
    guard: Program = ()
    offset: Program = ()
    length: Program = ()
    number: Program = ()
    end: Program = ()
    keep: Program = ()

    def locators(self) -> list[Load]:
        return loads(self.offset + self.length + self.number + self.end, "parent")

    def reach(self) -> int:
        return max((load.offset + load.codec.size for load in self.locators()), default=0)


if TYPE_CHECKING:
    Program = tuple["Load | int | str", ...]


class Misfit(ValueError):
    """Entries that cannot lie where a record says they do."""


def loads(program: Program, base: str) -> list[Load]:
    return [step for step in program if isinstance(step, Load) and step.base == base]


def run(program: Program, **bases: memoryview) -> int | None:
    """None if a field is absent. An empty program gives 1."""
    stack = [1]
    for step in program:
        if isinstance(step, Load):
            if step.offset + step.codec.size > len(bases[step.base]):
                return None
            stack.append(step.codec.get(bases[step.base], step.offset))
        elif isinstance(step, int):
            stack.append(step)
        elif step == "require":
            if not stack.pop():
                return 0
        else:
            right, left = stack.pop(), stack.pop()
            if step == "/" and not right:
                raise Misfit("a formula divides by zero")
            results = {"+": left + right, "-": left - right, "*": left * right, "==": int(left == right)}
            stack.append(int(Fraction(left, right)) if step == "/" else results[step])
    return stack[-1]


class AnyPart:
    """A record, or one entry of a part of it."""

    _when: ClassVar[Program] = ()
    _rules: ClassVar[tuple[Rule, ...]] = ()

    def __init__(self, record: memoryview, start: int, end: int, limit: int) -> None:
        self._record, self._limit = record, limit
        self.offset = start
        self.data = record[start:end]
        # Where a part lies on the fields that would locate a later one, those are absent.
        reach = start + max((rule.reach() for rule in self._rules), default=0)
        for index, rule in enumerate(self._rules[:-1]):
            first = None
            try:
                for entry in self._places(rule) if rule.offset else ():
                    first = entry[0] if first is None else first
                    if entry[0] >= reach:
                        break
                    if any(self._is_under(later, entry) for later in self._rules[index + 1 :]):
                        self.data = self.data[: max(first - start, rule.reach())]
                        break
            except Misfit:
                continue

    def _is_under(self, rule: Rule, entry: tuple[int, int, int]) -> bool:
        fields = ((self.offset + load.offset, load.codec.size) for load in rule.locators())
        return any(start < entry[1] and entry[0] < start + size for start, size in fields)

    def _run(self, program: Program, own: memoryview | None = None) -> int | None:
        return run(program, record=self._record, parent=self.data, own=self.data[:0] if own is None else own)

    def _is_absent(self, rule: Rule, start: int) -> bool:
        if not rule.offset:
            return start >= self._limit and not loads(rule.number, "parent")
        # Fields of zero say that there is none, whatever is then added to them.
        fields = [self._run((load,)) for load in loads(rule.offset, "parent")]
        return start < self.offset + rule.reach() and set(fields) == {0}

    def _places(self, rule: Rule) -> Iterator[tuple[int, int, int]]:
        """The start and the end of each entry, and how far the entries at its labels may run."""
        if not self._run(rule.guard):
            return
        offset, count, end = self._run(rule.offset), self._run(rule.number), self._run(rule.end)
        if offset is None or not count or end is None:
            return
        base = self.offset if rule.from_parent else 0
        start, limit = (
            (base + offset, len(self._record)) if rule.offset else (self.offset + rule.at, self._limit)
        )
        if self._is_absent(rule, start):
            return
        is_own = bool(loads(rule.length, "own"))
        length = 0 if is_own else self._run(rule.length) if rule.length else rule.size
        if length is None or (rule.length and not (length or is_own or rule.number or rule.end)):
            return
        last = base + end if rule.end else start + count * length
        if count < 0 or not 0 <= start <= last <= limit:
            raise Misfit(
                f"the entries from offset {start} do not fit into the first {limit} bytes of the record"
            )
        limit = last if rule.end else limit
        while start < limit if rule.end else count:
            size = self._run(rule.length, self._record[start:limit]) if is_own else length
            if size is None or not 0 < size <= limit - start:
                raise Misfit(f"the entry at offset {start} has no length, or leaves its list")
            entry = (start, start + size, start + size if rule.length else limit)
            if rule.offset and self._is_under(rule, entry):
                raise Misfit(f"the entry at offset {start} would lie on the fields that locate it")
            yield entry
            start, count = start + size, count - 1

    def _entries(self, kind: type[P], *chosen: int) -> Iterator[P]:
        for rule in (self._rules[index] for index in chosen):
            for start, end, limit in self._places(rule):
                if self._run(rule.keep, self._record[start:end]):
                    yield kind(self._record, start, end, limit)


def matching(kind: type[P], data: ReadableBuffer) -> P | None:
    """The whole of a record, unless `kind` does not map it."""
    view = view_of(data)
    return kind(view, 0, len(view), len(view)) if run(kind._when, record=view, parent=view) else None


class Part(AnyPart, Generic[B]):
    """`offset` is where it starts in the record, and `data` its bytes."""

    _kind: type[B]

    @property
    def block(self) -> B | None:
        """Its fields, or None if it is too short for them, as one of an earlier release is."""
        return self._kind(self.data) if len(self.data) >= self._kind.SIZE else None

    def padded(self) -> B:
        """A copy in which the fields that it is too short for are zero."""
        return self._kind(bytearray(self.data).ljust(self._kind.SIZE, b"\0"))
