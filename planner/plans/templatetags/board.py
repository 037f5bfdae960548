"""The board's cells. There are thousands, and a template takes several times as long over them."""

from html import escape

from django import template
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from planner.common.lengths import metres
from planner.plans.board.grid import CLOSED, Cell, LineRun
from planner.plans.layouts import Use
from planner.plans.models import PlanForm
from planner.plans.views.board_view import BoardView

register = template.Library()


@register.simple_tag
def drawn_rows(board: BoardView) -> list[tuple[PlanForm, SafeString]]:
    """Each form with its cells."""
    markup = _Markup(can_move=board.can_move, can_pin=board.can_pin)
    draw = markup.beams if board.day else markup.pour
    return [(row.form, mark_safe("".join(map(draw, row.cells)))) for row in board.rows]


@register.filter
def column_widths(board: BoardView) -> str:
    """In the variables of board.css."""
    widths = []
    for column in board.columns:
        if column.date == board.day:
            widths.append("var(--own)")
        elif column.is_closed:
            widths.append("var(--closed)")
        else:
            widths.append("var(--open)")
    return " ".join(widths)


class _Markup:
    """Every text that a user or a translator wrote is escaped where it is put in."""

    def __init__(self, *, can_move: bool, can_pin: bool) -> None:
        self.can_pin = can_pin
        self.draggable = ' draggable="true"' if can_move else ""

        self.pin_label = escape(_("Pin"))
        self.pinned_label = escape(_("Pinned"))
        self.late_label = escape(_("Late"))
        self.use_labels = {
            Use.EMPTY: escape(_("Empty")),
            Use.CURING: escape(_("Still curing")),
            Use.DOWN: escape(_("Down")),
            CLOSED: escape(_("Closed")),
        }

    def pour(self, cell: Cell) -> str:
        """A cell of forms × days."""
        if cell.use != Use.POURED:
            return self._without_a_pour(cell)

        return (
            f'<td data-spot="{cell.spot}" tabindex="-1" class="{_classes(cell)}"{self.draggable}'
            f' style="background:{cell.background}" title="{self._title(cell)}">'
            f"<span>{escape(cell.owners)}</span>{self._pin(cell)}</td>"
        )

    def beams(self, cell: Cell) -> str:
        """A cell of one day: each run of beams, and the idle rest of the form."""
        if cell.use != Use.POURED:
            return self._without_a_pour(cell, labelled=True)

        runs = "".join(self._run(cell, run) for run in cell.runs)
        rest = (
            f'<span data-spot="{cell.spot}" tabindex="-1" class="rest {_classes(cell)}"'
            f' style="flex-grow:{cell.idle_mm}">{metres(cell.idle_mm)}{self._pin(cell)}</span>'
        )
        return f'<td><div class="beams">{runs}{rest}</div></td>'

    def _run(self, cell: Cell, run: LineRun) -> str:
        spot = cell.spot._replace(line_id=run.line_id)
        line = run.line
        beams = line.length if run.number == 1 else f"{run.number} × {line.length}"
        return (
            f'<span data-spot="{spot}" data-count="{run.number}" tabindex="-1"{self.draggable}'
            f' class="run{" marked" if line.is_marked else ""}"'
            f' style="flex-grow:{run.length_mm};background:{line.tint}"'
            f' title="{beams} m{escape(line.details)}">{beams} <b>{escape(line.owner)}</b></span>'
        )

    def _without_a_pour(self, cell: Cell, *, labelled: bool = False) -> str:
        label = self.use_labels[cell.use]
        tint = f' style="background-color:{cell.runs[0].line.tint}"' if cell.runs else ""
        return (
            f'<td data-spot="{cell.spot}" tabindex="-1" class="{_classes(cell)}"{tint}'
            f' aria-label="{label}">{label if labelled else ""}</td>'
        )

    def _title(self, cell: Cell) -> str:
        contents = escape(cell.contents)
        return f"{self.late_label}: {contents}" if cell.is_late else contents

    def _pin(self, cell: Cell) -> str:
        if cell.is_cast:
            return '<i class="done">✓</i>'
        if self.can_pin:
            pressed = "true" if cell.is_pinned else "false"
            return (
                f'<button class="pin" tabindex="-1" aria-pressed="{pressed}"'
                f' aria-label="{self.pin_label}"></button>'
            )
        if cell.is_pinned:
            return f'<i class="pin" data-pinned role="img" aria-label="{self.pinned_label}"></i>'
        return ""


def _classes(cell: Cell) -> str:
    classes = [cell.use]
    if cell.is_late:
        classes.append("late")
    if cell.is_marked:
        classes.append("marked")
    return " ".join(classes)
