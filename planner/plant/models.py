"""The factory, its forms, its calendar and its daily limits."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone
from django.utils.dates import WEEKDAYS, WEEKDAYS_ABBR
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import Section
from planner.common.dates import day_name
from planner.common.models import Named


def every_day() -> list[int]:
    return list(range(7))


class Factory(models.Model):
    """The one row of settings."""

    name = models.CharField(_("Factory name"), max_length=100, default="Castplan")
    time_zone = models.CharField(_("Time zone"), max_length=64, default="UTC")
    workdays = models.JSONField(_("Working days"), default=every_day)  # Monday is 0
    yard_days = models.PositiveSmallIntegerField(
        _("Days in the yard"),
        default=0,
        validators=[MaxValueValidator(90)],
        help_text=_("Calendar days that beams rest after stripping, before they can leave."),
    )
    steady_days = models.PositiveSmallIntegerField(
        _("Steady days"),
        default=3,
        validators=[MaxValueValidator(30)],
        help_text=_(
            "A replan changes the pours of so many working days only to save an order "
            "from being late."
        ),
    )

    class Meta:
        verbose_name = _("Factory")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        stored = Factory.objects.filter(pk=self.pk).first()
        super().save(*args, **kwargs)

        if stored and stored.workdays != self.workdays:
            yesterday = timezone.localdate() - timedelta(1)
            FormerWeek.objects.get_or_create(
                last_day=yesterday, defaults={"workdays": stored.workdays}
            )

    def more_facts(self) -> dict[str, str]:
        return {"Working days": ", ".join(str(WEEKDAYS_ABBR[day]) for day in self.workdays)}

    @classmethod
    def get(cls) -> "Factory":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class FormerWeek(models.Model):
    """The working days that held before they were changed, so that the past stays as it was."""

    workdays = models.JSONField()
    last_day = models.DateField(unique=True)


class Holiday(models.Model):
    name = models.CharField(_("Name"), max_length=100)
    first_day = models.DateField(_("First day"))
    last_day = models.DateField(_("Last day"))

    class Meta:
        verbose_name = _("Holiday")
        ordering = ["first_day"]

    def __str__(self) -> str:
        return self.name


class ExtraWorkday(models.Model):
    """A date that is worked although the week or a holiday would close it."""

    date = models.DateField(_("Date"), unique=True)
    reason = models.CharField(_("Reason"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("Extra working day")
        ordering = ["date"]

    def __str__(self) -> str:
        return day_name(self.date)

    def stored_name(self) -> str:
        return str(self.date)


class Form(Named):
    length_mm = models.PositiveIntegerField(_("Length (m)"))
    residual_mm = models.PositiveIntegerField(_("Residual space (m)"), default=50)
    sections = models.ManyToManyField(
        Section, blank=True, through="Acceptance", verbose_name=_("Accepted sections")
    )
    active = models.BooleanField(
        _("Active"), default=True, help_text=_("Only active forms are offered for new plans.")
    )
    # Reports count the form from this day. Null: it was always there.
    added_on = models.DateField(null=True, default=timezone.localdate, editable=False)

    class Meta:
        verbose_name = _("Form")
        ordering = ["pk"]  # by name, F10 would stand before F2

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)

        today = timezone.localdate()
        running = self.inactive_periods.filter(last_day=None)
        if self.usable:
            running.filter(first_day__gte=today).delete()
            running.update(last_day=today - timedelta(1))
        elif not running.exists():
            self.inactive_periods.create(first_day=today)

    @property
    def capacity_mm(self) -> int:
        return self.length_mm - self.residual_mm

    @property
    def usable(self) -> bool:
        return self.active and not self.archived

    def clean(self) -> None:
        super().clean()
        if self.length_mm is not None and self.capacity_mm <= 0:
            text = gettext("The residual space must be shorter than the form.")
            raise ValidationError(text)

    def takes(self, section: Section) -> bool:
        """A form that lists no section accepts them all. Prefetch `sections` for many."""
        accepted = self.sections.all()
        return not accepted or section in accepted


class InactivePeriod(models.Model):
    """Days on which a form was switched off or archived. Saving the form keeps these."""

    form = models.ForeignKey(Form, models.CASCADE, related_name="inactive_periods")
    first_day = models.DateField()
    last_day = models.DateField(null=True)  # null while it lasts


class Acceptance(models.Model):
    form = models.ForeignKey(Form, models.CASCADE)
    # Protected, because a form that lost its last section would accept every other.
    section = models.ForeignKey(Section, models.PROTECT)

    class Meta:
        constraints = [models.UniqueConstraint("form", "section", name="accepted_once")]


class Downtime(models.Model):
    form = models.ForeignKey(Form, models.CASCADE, related_name="downtime", verbose_name=_("Form"))
    first_day = models.DateField(_("First day"))
    last_day = models.DateField(_("Last day"))
    reason = models.CharField(_("Reason"), max_length=200, blank=True)
    # Downtime that nobody knew of did not keep a pour off that day's sheet. Null: not known.
    entered_on = models.DateField(null=True, default=timezone.localdate, editable=False)

    class Meta:
        verbose_name = _("Downtime")
        ordering = ["first_day", "pk"]

    def __str__(self) -> str:
        return f"{self.form}, {day_name(self.first_day)} – {day_name(self.last_day)}"

    def stored_name(self) -> str:
        return f"{self.form}, {self.first_day} – {self.last_day}"


class DailyLimit(models.Model):
    """The most that the factory can do in a day, by one measure."""

    class Kind(models.TextChoices):
        POURS = "pours", _("Pours a day")
        METRES = "metres", _("Metres of beam a day")
        CREW = "crew", _("Crew hours a day")
        CONCRETE = "concrete", _("Concrete a day (m³)")

    kind = models.CharField(_("Limit"), max_length=12, choices=Kind, unique=True)
    most = models.DecimalField(_("At most"), max_digits=8, decimal_places=3)
    by_weekday = models.JSONField(default=dict, editable=False)  # such as {"5": "9"}: Saturday

    # What the work takes. Only the crew's hours use these.
    minutes_per_pour = models.DecimalField(
        _("Crew minutes for each pour"), max_digits=6, decimal_places=2, default=Decimal(0)
    )
    minutes_per_metre = models.DecimalField(
        _("Crew minutes for each metre of beam"), max_digits=6, decimal_places=2, default=Decimal(0)
    )

    class Meta:
        verbose_name = _("Daily limit")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()

    def more_facts(self) -> dict[str, str]:
        return {str(WEEKDAYS[weekday]): str(most) for weekday, most in self.weekdays.items()}

    @property
    def weekdays(self) -> dict[int, Decimal]:
        """The weekdays that have a value of their own. Monday is 0."""
        return {int(weekday): Decimal(most) for weekday, most in sorted(self.by_weekday.items())}


class LimitOnDate(models.Model):
    """Another value of a daily limit for one date, as when half the crew is away."""

    limit = models.ForeignKey(
        DailyLimit, models.CASCADE, related_name="dates", verbose_name=_("Limit")
    )
    date = models.DateField(_("Date"))
    most = models.DecimalField(_("At most"), max_digits=8, decimal_places=3)

    class Meta:
        verbose_name = _("Limit for a date")
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(
                fields=["limit", "date"],
                name="one_value_a_date",
                violation_error_message=_("This limit already has a value for that date."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.limit}, {day_name(self.date)}"

    def stored_name(self) -> str:
        return f"{self.limit}, {self.date}"
