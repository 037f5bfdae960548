from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("plans", "0003_record_to_castings")]

    operations = [
        migrations.RemoveIndex("pour", "plans_pour_state_73ad6b_idx"),
        migrations.RemoveField("batch", "scrapped"),
        migrations.RemoveField("pour", "cast_at"),
        migrations.RemoveField("pour", "cast_by"),
        migrations.RemoveField("pour", "movements"),
        migrations.RemoveField("pour", "state"),
        migrations.RemoveField("pour", "stripped_on"),
        migrations.AddIndex(
            "pour",
            models.Index(condition=models.Q(scheduled=True), fields=["date"], name="scheduled"),
        ),
    ]
