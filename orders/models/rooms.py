"""How the factory turns a room into joists."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class RoomSettings(models.Model):
    """The one row of settings that `orders.rooms` works by."""

    class Counting(models.TextChoices):
        DOWN = "down", _("Width ÷ spacing, rounded down")
        UP = "up", _("Width ÷ spacing, rounded up")
        DOWN_PLUS_ONE = "down+1", _("Width ÷ spacing, rounded down, plus one")

    spacing_mm = models.PositiveIntegerField(_("Spacing (m)"), default=420)
    bearing_mm = models.PositiveIntegerField(_("Bearing at each end (m)"), default=100)
    rounding_mm = models.PositiveIntegerField(_("Round lengths up to (m)"), default=50)
    counting = models.CharField(
        _("Number of joists"), max_length=10, choices=Counting, default=Counting.UP
    )

    class Meta:
        verbose_name = _("Room settings")

    def __str__(self) -> str:
        return gettext("Room settings")

    @classmethod
    def get(cls) -> "RoomSettings":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
