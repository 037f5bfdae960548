"""What the floor has on paper."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Printout(models.Model):
    """A day's sheet or labels as last printed, so that a later change can call them void."""

    class Kind(models.TextChoices):
        SHEET = "sheet", _("Day sheet")
        LABELS = "labels", _("Labels")

    date = models.DateField()
    kind = models.CharField(max_length=8, choices=Kind)
    printed_at = models.DateTimeField(auto_now=True)
    pours = models.JSONField(default=dict)  # by form id, as `scheduled_pours.contents` gives them

    class Meta:
        ordering = ["date", "-kind"]
        constraints = [models.UniqueConstraint("date", "kind", name="one_printout_of_a_kind")]
