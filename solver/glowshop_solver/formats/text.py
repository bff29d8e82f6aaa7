"""Bytes to text, whichever encoding a spreadsheet program or an editor chose."""

import codecs
import re

from glowshop_solver.formats.findings import Findings, option, quote, refusal

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1254", "cp932", "cp949", "big5", "gb18030"]
_SAMPLE_BYTES = 200_000
_WORD = re.compile(r"[^\s,;\"]+")
_ODD_IN_WESTERN_TEXT = re.compile(
    r"[^\x00-\x7f]{4}|[A-Za-z][\xa1-\xa9\xac\xaf\xb1\xb6\xb8\xb9\xbc-\xbf]|[£¥³¹¿][a-z]"
)
# The lead bytes of the everyday characters. Text in another code page seldom falls on them alone.
_COMMON_CHINESE = {"gb18030": range(0xB0, 0xD8), "cp950": range(0xA4, 0xC7)}


def decode(data: bytes, encoding: str, findings: Findings) -> str:
    """The file's text. A byte-order mark decides, then the given encoding, then the content."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), "")
    known = marked or encoding or _unicode_encoding(data)
    text = _decode_as(data, known or (guess := _code_page(data)))
    # Old programs end a file with Ctrl-Z or pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise refusal("This is not a text file or a workbook.")
    if not known and (
        sample := next((word[0] for word in _WORD.finditer(text) if not word[0].isascii()), "")
    ):
        findings.note(
            f"The text was read as {guess}. If {quote(sample)} looks wrong, set {option('encoding')}."
        )
    return text


def _first_non_ascii(data: bytes) -> int:
    match = re.search(rb"[\x80-\xff]", data)
    return match.start() if match else 0


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in (
            "idna",
            "punycode",
            "unicode-escape",
            "raw-unicode-escape",
            "utf-7",
        ):
            raise LookupError(encoding)
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal(
            f"This line is not {encoding} text. Save the file as UTF-8, or set {option('encoding')}.",
            f"line {line}",
        ) from None
    except (LookupError, ValueError):
        raise refusal(
            f'{quote(encoding)} is not an encoding, such as "cp1252" or "gbk".', "encoding"
        ) from None


def _unicode_encoding(data: bytes) -> str:
    head = data[:4000].rstrip(b"\0")
    even_zeros, odd_zeros = head[::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(head) / 20:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    lenient = data.decode("utf-8", "replace")
    broken = lenient.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(lenient) - len(lenient.encode("ascii", "ignore")) - broken
    # UTF-8 with a few stray bytes is refused at the first of them, rather than garbled by a code page.
    return "utf-8" if sound >= 3 * broken else ""


def _code_page(data: bytes) -> str:
    """Plain rules come first: statistical detectors misjudge tables with only a few accented names."""
    from charset_normalizer import from_bytes

    start = data.rfind(b"\n", 0, _first_non_ascii(data)) + 1
    sample = data[start : start + _SAMPLE_BYTES]
    if len(sample) == _SAMPLE_BYTES:
        sample = sample.rpartition(b"\n")[0] or sample
    for encoding, common_leads in _COMMON_CHINESE.items():
        if _is_chinese(sample, encoding, common_leads):
            return encoding
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _ODD_IN_WESTERN_TEXT.search(western):
        return "cp1252"
    words = b" ".join(dict.fromkeys(word for word in re.split(rb"[\s,;]", sample) if not word.isascii()))
    if best := from_bytes(words, cp_isolation=_OTHER_CODE_PAGES).best():
        return best.encoding
    raise refusal(f"The text's encoding is unclear. Save the file as UTF-8, or set {option('encoding')}.")


def _is_chinese(sample: bytes, encoding: str, common_leads: range) -> bool:
    try:
        text = sample.decode(encoding)
    except UnicodeDecodeError:
        return False
    characters = re.findall(r"[\u4e00-\u9fff\ue000-\uf8ff]", text)
    # An accent and the letter after it also make a character, but one that stands alone inside a word.
    inside_words = len(re.findall(r"(?<=[A-Za-z])[\u4e00-\u9fff](?![\u4e00-\u9fff])", text))
    codes = (character.encode(encoding) for character in characters)
    lowest_trail = 0xA1 if encoding == "gb18030" else 0x40
    common = sum(code[0] in common_leads and code[1] >= lowest_trail for code in codes)
    return common > 0.6 * len(characters) and inside_words <= len(characters) / 2
