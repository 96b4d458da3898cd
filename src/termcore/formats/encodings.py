"""Telling a text file's encoding from its bytes."""

import codecs
import re
import unicodedata
from itertools import islice

from termcore.errors import InputError, listing, warn_user

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**16
_COMMON_CHINESE_ROWS = {0xA1, 0xA3, *range(0xB0, 0xD8)}
_HANGUL = re.compile("[\uac00-\ud7a3]")
_USUAL_SYLLABLE = re.compile(r"[GNDRMBSJCKTPH]?(?![YW]AE|[YW]E(?!O)|YI)[AEIOUWY]+([GNLMB]|NG)?")
_ENOUGH_HANGUL = 10  # fewer syllables could be Chinese characters, whose bytes are the same
_LATIN_PAGES = ("cp1250", "cp1252", "cp1254", "cp1257")
_RESAVE = "Save it as UTF-8 (in Excel, 'CSV UTF-8')."


def decode(raw: bytes, name: str, encoding: str | None = None) -> str:
    """Text without a byte-order mark, with LF line ends and with accents composed."""
    marked = next((codec for mark, codec in _MARKS if raw.startswith(mark)), None)
    stated = marked or encoding
    encoding = stated or _recognise_encoding(raw, name)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise InputError(f"{name}: the encoding {encoding!r} is unknown.") from None
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"{name}, line {line}, is not {encoding} text. {_RESAVE}") from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file.")
    if not stated and not encoding.replace("_", "-").startswith("utf-"):
        _mention_guess(text, name, encoding)
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _mention_guess(text: str, name: str, encoding: str) -> None:
    """Show the words that another code page would spell differently: Støední is Czech Střední."""
    if doubtful := {c for c in set(text) if not (c.isascii() or _is_alike(c, encoding))}:
        words = (found[0] for found in re.finditer(r'[^\s,;|"]{1,30}', text))
        shown = dict.fromkeys(islice((word for word in words if doubtful.intersection(word)), 3))
        warn_user(
            f"{name} does not say its encoding, and is taken to be {encoding}, which gives "
            f"{listing(map(repr, shown))}. If that is garbled, save the file as UTF-8."
        )


def _is_alike(character: str, encoding: str) -> bool:
    """Whether Windows reads this byte alike across Europe. The Mac has its letters below 0xA0."""
    raw = character.encode(encoding, "replace")
    return raw >= b"\xa0" and all(raw.decode(page, "replace") == character for page in _LATIN_PAGES)


def _recognise_encoding(raw: bytes, name: str) -> str:
    start = raw[:_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even or odd:  # the high bytes of UTF-16's digits, commas and line ends
        codec = "utf-16-le" if odd > even else "utf-16-be"
        stray = 4 * min(even, odd) > max(even, odd) or 20 * max(even, odd) < len(start)
        if stray or not _can_decode(raw, codec):
            raise InputError(f"{name} is not a text file.")
        return codec
    if _can_decode(raw, "utf-8"):
        return "utf-8"
    sample = b"\n".join(line for line in raw.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    sample = sample.rpartition(b"\n")[0] if len(sample) == _SAMPLE_BYTES else sample
    as_utf8 = sample.decode("utf-8", "replace")
    faults = as_utf8.count("\ufffd")
    if sum(not character.isascii() for character in as_utf8) >= 3 * faults:
        return "utf-8"  # with a few foreign bytes pasted in, whose line the error will give
    # Statistical guessers go astray on a table's few words, so the usual two are tried first.
    if _can_decode(raw, "cp1252") and _looks_western(sample):
        return "cp1252"
    if _looks_korean(sample):
        if len(set(_HANGUL.findall(sample.decode("cp949")))) >= _ENOUGH_HANGUL:
            return "cp949"
    elif _can_decode(raw, "gb18030") and _looks_chinese(sample):
        return "gb18030"
    else:
        from charset_normalizer import from_bytes

        if (guess := from_bytes(sample).best()) is not None and guess.coherence:
            return guess.encoding
    line = next(k for k, text in enumerate(raw.splitlines(), 1) if not _can_decode(text, "utf-8"))
    raise InputError(f"{name}, line {line}: cannot tell the file's encoding. {_RESAVE}")


def _can_decode(raw: bytes, codec: str) -> bool:
    try:
        raw.decode(codec)
    except UnicodeDecodeError:
        return False
    return True


def _looks_western(sample: bytes) -> bool:
    """Western accents come one or two at a time; other scripts fill whole words."""
    runs = re.findall(rb"[\x80-\xff]+", sample.replace(b"\xa0", b" "))
    long_runs = sum(len(run) for run in runs if len(run) > 2)
    apart = re.findall(
        rb"(?<![A-Za-z\x80-\xff])[\xb0-\xf7][\xa1-\xfe](?![A-Za-z\x80-\xff])", sample
    )
    symbols = re.findall(rb"[A-Za-z][\xa1-\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]", sample)
    return not symbols and 4 * (long_runs + 2 * len(apart)) <= sum(map(len, runs))


def _looks_chinese(sample: bytes) -> bool:
    """Nearly all of real Chinese text is punctuation or lies in the first level of GB 2312."""
    text = sample.decode("gb18030", "ignore")
    wide = [character.encode("gb18030") for character in text if not character.isascii()]
    common = [code for code in wide if code[1] > 0xA0 and code[0] in _COMMON_CHINESE_ROWS]
    return len(common) >= 0.8 * len(wide)


def _looks_korean(sample: bytes) -> bool:
    """Chinese read as Korean has other characters among its Hangul, odd syllables, no spaces."""
    if not _can_decode(sample, "cp949"):
        return False
    text = sample.decode("cp949")
    syllables = _HANGUL.findall(text)
    if not syllables or len(syllables) < 0.95 * sum(c.isalpha() and not c.isascii() for c in text):
        return False
    words = re.search(rf"{_HANGUL.pattern}{{2}} {_HANGUL.pattern}{{2}}", text)
    return bool(words) or sum(map(_is_usual, syllables)) >= 0.8 * len(syllables)


def _is_usual(syllable: str) -> bool:
    """Whether it starts with no doubled consonant, has no rare vowel, and ends simply."""
    sounds = unicodedata.name(syllable).removeprefix("HANGUL SYLLABLE ")
    return bool(_USUAL_SYLLABLE.fullmatch(sounds))
