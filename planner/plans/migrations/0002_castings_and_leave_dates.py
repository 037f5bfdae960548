import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plans", "0001_initial"),
        ("production", "0001_initial"),
    ]

    operations = [
        migrations.AddField("plan", "yard_days", models.PositiveSmallIntegerField(null=True)),
        migrations.AddField("planorder", "leave_date", models.DateField(null=True)),
        migrations.AddField("planorder", "made_leave_date", models.DateField(null=True)),
        migrations.AddField("pour", "scheduled", models.BooleanField(default=False)),
        migrations.AddField(
            "pour",
            "casting",
            models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="pour",
                to="production.casting",
            ),
        ),
    ]
