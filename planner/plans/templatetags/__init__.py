"""The filters and tags behind `{% load plans %}`."""
