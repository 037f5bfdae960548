"""Who did what."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Change(models.Model):
    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        IMPORTED = "imported", _("Imported")
        EDITED = "edited", _("Edited")
        ACCEPTED = "accepted", _("Accepted")
        CANCELLED = "cancelled", _("Cancelled")
        ARCHIVED = "archived", _("Archived")
        RESTORED = "restored", _("Restored")
        DELETED = "deleted", _("Deleted")
        RELEASED = "released", _("Released")
        CAST = "cast", _("Casting recorded")
        UNCAST = "uncast", _("Casting undone")
        SCRAPPED = "scrapped", _("Scrap")

    # The subject is named by model label and id, not by a foreign key: history outlives it.
    model = models.CharField(max_length=40)
    subject_id = models.PositiveBigIntegerField()
    subject = models.TextField()
    action = models.CharField(max_length=12, choices=Action)
    details = models.JSONField(default=list)  # [label, before, after]; labels in English
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["model", "subject_id"])]


class Submission(models.Model):
    """A form that was already acted on, and where its sender went next."""

    digest = models.CharField(max_length=64, primary_key=True)
    location = models.TextField()
    at = models.DateTimeField(default=timezone.now, db_index=True)
