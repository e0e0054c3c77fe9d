"""A laboratory's logo, drawn again as a plain PNG: nothing else in the uploaded file reaches a report."""

import io

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

LOGO_BYTES = 5 * 2**20
_MOST_PIXELS = 40 * 10**6
_LARGEST = (1200, 500)


def as_png(content: bytes) -> bytes:
    from PIL import Image, ImageOps

    refusal = ValidationError(_("A logo is a PNG or JPEG picture, of up to 5 MB and 40 million pixels."))
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as opened:
            if len(content) > LOGO_BYTES or opened.width * opened.height > _MOST_PIXELS:
                raise refusal
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal from None
    picture.thumbnail(_LARGEST)
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture)
    file = io.BytesIO()
    paper.save(file, "PNG", optimize=True)
    return file.getvalue()
