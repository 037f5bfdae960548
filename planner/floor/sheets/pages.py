"""The head and foot of a day sheet's pages. Pages get separated, so each says what it is."""

from io import BytesIO
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.colors import black, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from planner.common.dates import day_name
from planner.floor.sheets.text import BOLD, PRESS, REGULAR, Pen

PAGE_WIDTH, PAGE_HEIGHT = A4
MARGIN = 12 * mm
WIDTH = PAGE_WIDTH - 2 * MARGIN
TOP = PAGE_HEIGHT - MARGIN
HEAD_HEIGHT = 38
CAUTION_HEIGHT = 26
FOOT_HEIGHT = 14

TITLE = Pen(BOLD, 17)
CAUTION = Pen(BOLD, 13)
NOTE = Pen(REGULAR, 9)
SMALL = Pen(REGULAR, 7.5)


class Head(NamedTuple):
    title: str
    source: str
    note: str
    caution: str


def print_pages(head: Head, content: list[Flowable]) -> bytes:
    """The content as a PDF, with the head on every page."""
    now = timezone.localtime()
    printed = _("Printed %(date)s, %(time)s") % {
        "date": day_name(now.date(), year=True),
        "time": f"{now:%H:%M}",
    }

    def decorate(canvas: Canvas, document: BaseDocTemplate) -> None:
        _draw_head(canvas, head)
        SMALL.write(canvas, MARGIN, MARGIN, printed, WIDTH / 2)
        canvas.doForm(f"number{document.page}")

    file = BytesIO()
    document = BaseDocTemplate(
        file,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[_content_frame(head)], onPage=decorate)],
        title=head.title,
        author="Castplan",
        subject=head.caution,
        lang=get_language(),
    )

    with PRESS:
        document.build(content, canvasmaker=_NumberedCanvas)
    return file.getvalue()


def _content_frame(head: Head) -> Frame:
    """The room between the head and the foot."""
    top = TOP - HEAD_HEIGHT
    if head.caution:
        top -= CAUTION_HEIGHT

    bottom = MARGIN + FOOT_HEIGHT
    return Frame(
        MARGIN,
        bottom,
        WIDTH,
        top - bottom,
        leftPadding=0,
        bottomPadding=0,
        rightPadding=0,
        topPadding=0,
    )


def _draw_head(canvas: Canvas, head: Head) -> None:
    split = 0.6 * WIDTH
    TITLE.write(canvas, MARGIN, TOP - 14, head.title, split)
    NOTE.write(canvas, MARGIN + split + 8, TOP - 14, head.source, WIDTH - split - 8, right=True)
    NOTE.write(canvas, MARGIN, TOP - 28, head.note, WIDTH)

    if head.caution:
        bottom = TOP - HEAD_HEIGHT - CAUTION_HEIGHT + 6
        canvas.rect(MARGIN, bottom, WIDTH, CAUTION_HEIGHT - 4, fill=True)
        canvas.setFillColor(white)
        CAUTION.write(canvas, MARGIN + 6, bottom + 6.5, head.caution, WIDTH - 12)
        canvas.setFillColor(black)


class _NumberedCanvas(Canvas):
    """Fills in the page numbers last, when the total is known."""

    def save(self) -> None:
        total = self.getPageNumber() - 1
        for page in range(1, total + 1):
            text = _("Page %(page)s of %(pages)s") % {"page": page, "pages": total}
            self.beginForm(f"number{page}")
            SMALL.write(self, MARGIN + WIDTH / 2, MARGIN, text, WIDTH / 2, right=True)
            self.endForm()

        super().save()
