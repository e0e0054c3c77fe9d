"""What a reader would see as a fault, found in WeasyPrint's boxes; and a budget that invites such faults."""

from weasyprint.formatting_structure.boxes import ReplacedBox, TableCellBox, TextBox

from tests.documents import budget, normal, quantity, rectangular

_NAME = "Массовая концентрация свободного остаточного хлора в пересчете на сухое вещество <b>Әғқңөұүһі</b> "
_WORD = "Метоксихлордиэтиламинометилбутиламиноакридин" * 3
_SYMBOLS = ["концентрация_исходного_раствора_после_разбавления", *(f"x_{number}" for number in range(14))]
_PARTS = [rectangular(0.0000123456, name=_NAME, source=_WORD), normal(0.001, name=_WORD)]
LONG = budget(
    [f"y = R*({' + '.join(f'{symbol}^2' for symbol in _SYMBOLS)})/sqrt({' + '.join(_SYMBOLS[1:])})"],
    {
        "symbol": "R",
        "name": _NAME * 3,
        "unit": "мкмоль/(дм³·мин) в пересчете на сухое вещество",
        "components": [{"observations": [1000000.123456 + (number * 37 % 101) / 1e3 for number in range(200)]}],
    },
    quantity(_SYMBOLS[0], 1234567.891011, *_PARTS, name=_WORD),
    *(quantity(symbol, 1.5, _PARTS[0], normal(0.1), name=_NAME) for symbol in _SYMBOLS[1:]),
    title=_NAME * 2,
    measurand={"symbol": "y", "name": _NAME + _WORD, "unit": "мг/кг"},
    description={"method": _NAME * 40},
    points=[{"label": _NAME, "inputs": {"x_1": {"value": 2}}}, {"label": _WORD, "inputs": {"x_1": {"value": 3}}}],
    error_bounds=True,
)


def _texts(box, edge, tags=()):
    """Each piece of text or picture, with the edge that it must stay inside, and the tags and classes around it."""
    if isinstance(box, TextBox | ReplacedBox):
        yield box, edge, tags
    elif box.element is None or box.element.get("id") != "watermark":
        edge = min(edge, box.border_box_x() + box.border_width()) if isinstance(box, TableCellBox) else edge
        box_tags = () if box.element is None else (box.element_tag, *box.element.get("class", "").split())
        for child in getattr(box, "children", ()):
            yield from _texts(child, edge, (*tags, *box_tags))


def faults_of(document):
    for number, page in enumerate(document.pages, 1):
        sheet = page._page_box
        texts = list(_texts(sheet.children[0], sheet.content_box_x() + sheet.width))
        for box, edge, _tags in texts:
            text = getattr(box, "text", "a picture").strip()
            if text and box.position_x + box.width > edge + 1:
                yield f"page {number}: “{text}” overflows"
        if texts and {"h2", "h3", "caption", "thead"} & set(texts[-1][2]):
            yield f"page {number} ends in a heading"
