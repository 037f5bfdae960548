from django.urls import path

from planner.plans.views import board, compare, downloads, pages, planning, release, steel

app_name = "plans"

urlpatterns = [
    path("orders/<int:pk>/promise/", planning.promise, name="promise"),
    path("plans/", pages.plan_list, name="list"),
    path("plans/new/", planning.new, name="new"),
    path("plans/new/estimate/", planning.estimate_fragment, name="estimate"),
    path("plans/replan/", planning.replan, name="replan"),
    path("plans/revise/", planning.revise, name="revise"),
    path("plans/compare/", compare.compare, name="compare"),
    path("plans/<int:pk>/", pages.detail, name="detail"),
    path("plans/<int:pk>/progress/", planning.progress, name="progress"),
    path("plans/<int:pk>/stop/", planning.stop, name="stop"),
    path("plans/<int:pk>/retry/", planning.retry, name="retry"),
    path("plans/<int:pk>/solve-again/", planning.solve_again, name="solve-again"),
    path("plans/<int:pk>/keep-improving/", planning.keep_improving, name="keep-improving"),
    path("plans/<int:pk>/adopt/", planning.adopt, name="adopt"),
    path("plans/<int:pk>/delete/", planning.delete, name="delete"),
    path("plans/<int:pk>/orders/", pages.orders, name="orders"),
    path("plans/<int:pk>/loss/", pages.losses, name="losses"),
    path("plans/<int:pk>/load/", pages.load, name="load"),
    path("plans/<int:pk>/materials/", pages.materials, name="materials"),
    path("plans/<int:pk>/steel/", steel.bars_to_buy, name="steel"),
    path("plans/<int:pk>/changes/", release.changes, name="changes"),
    path("plans/<int:pk>/review/", release.review, name="review"),
    path("plans/<int:pk>/review/pours/", release.changed_pours, name="changed-pours"),
    path("plans/<int:pk>/review/beams/", release.changed_beams, name="changed-beams"),
    path("plans/<int:pk>/release/", release.release_plan, name="release"),
    path("plans/<int:pk>/download/<slug:kind>/", downloads.download, name="download"),
    path("plans/<int:pk>/board/", board.board, name="board"),
    path("plans/<int:pk>/board/places/", board.open_places, name="places"),
    path("plans/<int:pk>/board/preview/", board.preview, name="preview"),
    path("plans/<int:pk>/board/move/", board.move, name="move"),
    path("plans/<int:pk>/board/undo/", board.undo, name="undo"),
    path("plans/<int:pk>/days/", pages.first_day, name="days"),
    path("plans/<int:pk>/days/<date:when>/", pages.day, name="day"),
    path("plans/<int:pk>/days/<date:when>/pin/", board.pin, name="pin"),
    path("pours/<int:pk>/", board.pour, name="pour"),
]
