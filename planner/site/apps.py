from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "planner.site"

    def ready(self) -> None:
        from planner.site.workers.celery import app

        app.set_default()  # for every thread of the web server
