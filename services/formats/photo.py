"""A photo, known by its content whatever its name or stated type."""

import io
from dataclasses import dataclass

from domain.errors import BadInput, TooLarge
from services.formats.limits import MB

MAX_PHOTO_BYTES = 10 * MB
MAX_MEGAPIXELS = 52
THUMBNAIL_PX = 640

# Cameras write JPEGs with a second picture inside, which Pillow calls MPO.
_MEDIA_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}


@dataclass(frozen=True)
class Photo:
    data: bytes
    media_type: str
    thumbnail: bytes
    """A JPEG, the right way up."""


def read_photo(data: bytes, field: str = "") -> Photo:
    """Decodes the whole picture, so that one cut short in the upload is refused."""
    from PIL import Image, ImageOps  # Here, so that a process that reads no photo stays small.

    if len(data) > MAX_PHOTO_BYTES:
        raise TooLarge(f"is over the limit of {MAX_PHOTO_BYTES // MB} MB for a photo", field=field)
    too_many_pixels = TooLarge(f"is over the limit of {MAX_MEGAPIXELS} megapixels", field=field)
    thumbnail = io.BytesIO()
    try:
        with Image.open(io.BytesIO(data), formats=("JPEG", "PNG", "WEBP")) as image:
            if image.width * image.height > MAX_MEGAPIXELS * 1_000_000:
                raise too_many_pixels
            image.thumbnail((THUMBNAIL_PX, THUMBNAIL_PX))
            ImageOps.exif_transpose(image).convert("RGB").save(thumbnail, "JPEG", quality=80)
            return Photo(data, _MEDIA_TYPES[str(image.format)], thumbnail.getvalue())
    except Image.DecompressionBombError:
        raise too_many_pixels from None
    except (OSError, ValueError, SyntaxError, TypeError, EOFError):
        raise BadInput("is not a whole JPEG, PNG or WebP picture", field=field) from None
