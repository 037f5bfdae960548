"""The tables of the history and of submitted forms, and the base class of named records.

The two tables were released under the label `orders`, whose migrations still make them.
"""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.common.names import name_key


class Change(models.Model):
    """One entry in the history: who did what to which record."""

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
        RETURNED = "returned", _("Return recorded")
        UNRETURNED = "unreturned", _("Return undone")
        CUT = "cut", _("Steel cut")
        UNCUT = "uncut", _("Cutting undone")
        COUNTED = "counted", _("Rack counted")

    # The subject is named by model label and id, not by a foreign key: history outlives it.
    model = models.CharField(max_length=40)
    subject_id = models.PositiveBigIntegerField()
    subject = models.TextField()
    action = models.CharField(max_length=12, choices=Action)
    details = models.JSONField(default=list)  # [label, before, after]; labels in English
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        app_label = "orders"
        ordering = ["-pk"]
        indexes = [models.Index(fields=["model", "subject_id"])]


class Submission(models.Model):
    """A form that was already acted on, and where its sender went next."""

    digest = models.CharField(max_length=64, primary_key=True)
    location = models.TextField()
    at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        app_label = "orders"


class Named(models.Model):
    """A record that people know by name. It is archived, not deleted, once something uses it."""

    name = models.CharField(_("Name"), max_length=100)
    key = models.TextField(unique=True, editable=False)
    archived = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.name)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        """Refuse a name that another record has, in any spelling."""
        others = type(self)._default_manager.exclude(pk=self.pk)
        twin = others.filter(key=name_key(self.name)).first()
        if twin is None:
            return

        if twin.archived:
            text = gettext("“%(name)s” is in the archive. Restore it from there.")
        else:
            text = gettext("“%(name)s” already exists.")
        raise ValidationError({"name": text % {"name": twin.name}})
