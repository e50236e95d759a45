"""Makes cesura.ico and cesura.icns from cesura.svg. Both formats are lists of PNG pictures."""

import struct

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

import cesura_resources

ICONS = cesura_resources.path("icons")


def png(size: int, margin: float = 0) -> bytes:
    image, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    image.fill(0)
    edge = size * margin
    with QPainter(image) as painter:
        area = image.rect().toRectF().adjusted(edge, edge, -edge, -edge)
        QSvgRenderer(str(ICONS / "cesura.svg")).render(painter, area)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def ico() -> bytes:
    pictures = {size: png(size) for size in (16, 24, 32, 48, 64, 256)}
    index, offset = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, data in pictures.items():
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(data), offset)
        offset += len(data)
    return index + b"".join(pictures.values())


def icns() -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(data)) + data

    sizes = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512}
    return chunk(b"icns", b"".join(chunk(kind, png(size, 0.1)) for kind, size in sizes.items()))


if __name__ == "__main__":
    (ICONS / "cesura.ico").write_bytes(ico())
    (ICONS / "cesura.icns").write_bytes(icns())
