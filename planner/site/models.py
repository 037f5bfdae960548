"""Users and their roles."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _


class User(AbstractBaseUser):
    """Never deleted, because the history and the ledger name them."""

    last_login = None
    username = models.CharField(_("User name"), max_length=60, unique=True)
    is_planner = models.BooleanField(
        _("Planner"), default=False, help_text=_("Keeps orders and makes plans.")
    )
    is_manager = models.BooleanField(
        _("Manager"),
        default=False,
        help_text=_("Releases plans, and records production, stock and deliveries."),
    )
    is_admin = models.BooleanField(
        _("Admin"),
        default=False,
        help_text=_("Keeps forms, sections, materials, the calendar and users."),
    )
    is_active = models.BooleanField(_("May sign in"), default=True)

    objects = BaseUserManager()

    USERNAME_FIELD = "username"

    class Meta:
        verbose_name = _("User")
        ordering = ["username"]

    @property
    def roles(self) -> set[str]:
        ticked = {"planner": self.is_planner, "manager": self.is_manager, "admin": self.is_admin}
        return {role for role, is_ticked in ticked.items() if is_ticked}
