"""Draws the program's icon in the formats that each desktop wants."""

from pathlib import Path

from contents import ROOT
from PIL import Image
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtSvg import QSvgRenderer

SOURCE = ROOT / "resources" / "icons" / "rfgui.svg"
PNG_SIZES_PX = (48, 256, 1024)


def draw(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for size_px in PNG_SIZES_PX:
        image = QImage(size_px, size_px, QImage.Format.Format_ARGB32)
        image.fill(0)
        with QPainter(image) as painter:
            QSvgRenderer(str(SOURCE)).render(painter)
        image.save(str(folder / f"{size_px}.png"))
    with Image.open(folder / f"{max(PNG_SIZES_PX)}.png") as largest:
        largest.save(folder / "rfgui.ico")
        largest.save(folder / "rfgui.icns")
