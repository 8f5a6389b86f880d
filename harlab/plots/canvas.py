"""Boxes and text, drawn directly. Every run logs two such pictures, and matplotlib would take longer than the run."""

import struct
import zlib
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from harlab.plots.palette import font_files

SIZE = 13  # pixels


@cache
def _font(japanese: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(font_files()[japanese]), SIZE, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _stamp(text: str) -> Image.Image:
    text = " ".join(text.split())
    font = _font(any(sign >= "\u2e80" for sign in text))
    stamp = Image.new("L", (round(font.getlength(text)) + 2, SIZE + 6))
    ImageDraw.Draw(stamp).text((0, stamp.height / 2), text, 255, font, "lm")
    return stamp


def width_of(text: str) -> int:
    """A text's width in pixels."""
    return _stamp(text).width


class Canvas:
    """A white picture, measured in pixels from the top left."""

    def __init__(self, width: float, height: float) -> None:
        self.image = Image.new("RGB", (round(width), round(height)), "white")
        self.draw = ImageDraw.Draw(self.image)

    def box(self, left: float, top: float, right: float, bottom: float, colour: str | tuple[int, ...]) -> None:
        self.draw.rectangle((round(left), round(top), max(round(left), round(right) - 1), round(bottom) - 1), colour)

    def text(
        self, x: float, y: float, text: str, align: float = 0, colour: str = "black", upright: bool = False
    ) -> None:
        """Centred on y, with the share `align` of it to the left of x. Upright text hangs down from y."""
        stamp = _stamp(text).rotate(90, expand=True) if upright else _stamp(text)
        corner = (x - stamp.width / 2, y) if upright else (x - align * stamp.width, y - stamp.height / 2)
        self.image.paste(colour, (round(corner[0]), round(corner[1])), stamp)

    def png(self) -> bytes:
        """Pillow tries five filters on every row, which takes three times as long and gains nothing on flat colour."""
        width, height = self.image.size
        rows = self.image.tobytes("raw", "RGB", 3 * width + 1)  # a zero after each row says "no filter" of the next
        header, pixels = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0), zlib.compress(b"\0" + rows[:-1], 2)
        return b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR" + header) + _chunk(b"IDAT" + pixels) + _chunk(b"IEND")


def _chunk(content: bytes) -> bytes:
    return struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))
