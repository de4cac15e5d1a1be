"""A photo as a phone saves it, and the pictures in a page."""

import base64
import io
import re

import pillow_heif
from PIL import ExifTags, Image

pillow_heif.register_heif_opener()


def phone_photo(kind="jpeg"):
    """Return a file of 40 x 30 pixels that is to be shown turned, and says where it was taken."""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (12.0, 34.0, 56.0)}
    file = io.BytesIO()
    Image.new("RGB", (40, 30), "teal").save(file, kind, exif=exif.tobytes())
    return file.getvalue()


def embedded(page):
    files = re.findall(r'src="data:image/\w+;base64,([^"]*)"', page)
    return [Image.open(io.BytesIO(base64.b64decode(file))) for file in files]
