"""Pictures to upload."""

import io

from PIL import Image


def picture(kind="JPEG", size=(64, 48), shade=90, **options):
    file = io.BytesIO()
    Image.new("L", size, shade).save(file, kind, **options)
    return file.getvalue()
