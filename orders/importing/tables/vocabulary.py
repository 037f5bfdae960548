"""The words of column headers in English, Portuguese and Spanish, and what they add up to.

A header is read as a set of ideas, so “Nº do pedido”, “Order no.” and “PEDIDO_NUM” are one.
"""

from typing import NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Field(TextChoices):
    """What a column or a caption can give to an order line."""

    ORDER = "order", _("Order number")
    CUSTOMER = "customer", _("Customer")
    REFERENCE = "reference", _("Customer's reference")
    DUE = "due", _("Due date")
    SECTION = "section", _("Section")
    LENGTH = "length", _("Length")
    INCHES = "inches", _("Inches")  # beside a length in feet
    UNIT = "unit", _("Unit")
    QUANTITY = "quantity", _("Quantity")
    MARK = "mark", _("Mark")
    EXTRA_BARS = "extra_bars", _("Extra bars")
    DIAMETER = "diameter", _("Bar diameter")  # beside a number of extra bars


OF_THE_ORDER = frozenset({Field.ORDER, Field.CUSTOMER, Field.REFERENCE, Field.DUE})
OF_THE_BEAMS = frozenset(Field) - OF_THE_ORDER - {Field.MARK}
MEASURES = frozenset({Field.LENGTH, Field.QUANTITY})

FILLER = ""  # the idea of a word that adds nothing
UNKNOWN = "?"  # that of a word which is not listed

_WORDS = {
    "order": "order orders ord po so pedido pedidos ped encomenda ordem orden os op pv oc",
    "job": "job project projeto projecto proyecto quote orcamento presupuesto cotizacion",
    "customer": """customer customers cust client clients buyer cliente clientes cli clte
        comprador razao razon""",
    "company": "company contractor builder account empresa construtora constructora",
    "site": "site obra",
    "due": """due delivery deliver deliv deadline required req needed need promised ship
        entrega entregar entr ent prazo plazo vencimento vencimiento venc vto previsao prev
        prevista previsto limite requerida""",
    "date": "date dt data fecha fec fch f",
    "section": """section sections sect sec profile truss secao seccao seccion perfil trelica
        celosia""",
    "type": "type model tipo modelo",
    "product": "product produto producto article artigo articulo",
    "length": """length lengths len lgth lngth lg long comprimento comprimentos compr comp
        compri longitud longitudes largo largos""",
    "size": "l size span dimension tamanho tam medida medidas dimensao tamano vao luz",
    "quantity": """quantity quantities qty qnty quant count quantidade quantidades qtd qtde
        qtdade qde qte qt qtda cantidad cantidades cant ctd cdad""",
    "pieces": "pieces pcs pc units pecas pcas piezas pzas pzs pz unidades uds unids q amount",
    "unit": "unit un und unid unidade unidad ud uom um",
    "mark": "mark marks mk label tag marca marcacao etiqueta identificacao identificacion ident",
    "room": """room location position pos comodo ambiente local posicao compartimento divisao pano
        habitacion ubicacion posicion estancia recinto""",
    "slab": "slab floor area zone laje pavimento zona losa forjado planta",
    "reference": "ref reference referencia",
    "your": "your vossa vosso sua seu su vuestra",
    "member": """bar bars member members element elements part parts panel panels plank planks
        barra barras elemento elementos painel paineis placa placas""",
    "extra": """extra extras additional adicional adicionais adicionales adic reinforcement rebar
        rebars reforco reforcos refuerzo refuerzos""",
    "steel": "steel aco acos ferro ferros ferragem armadura armaduras acero hierro",
    "diameter": "diameter diam dia diametro bitola ø",
    "description": "description desc descr descricao discriminacao descripcion designacao material",
    "other length": """bearing lap anchorage stock waste offcut kerf form bed min max minimum
        maximum average avg cumulative extended linear lineal running apoio ancoragem transpasse
        estoque sobra perda forma pista minimo maximo medio acumulado apoyo molde""",
    "beam": "beam joist piece viga vigota vigueta peca pieza",
    "beams": "beams joists vigas vigotas viguetas",
    "number": "number no n nr nro num nbr numero id code cod codigo",
    "name": "name nome nombre social",
    "each": "each ea unitario unitaria cut corte real final nominal individual",
    "total": "total totals totais totales tot subtotal subtotals subtotais sum soma suma",
    "other unit": "m2 m3 kg km dm yd yards",
    "price": "price cost weight preco valor custo peso precio importe costo coste",
    "item": "item line linha linea seq",
    "repeats": "repeats repetitions repeticoes repeticao repeticiones repet times vezes veces",
    FILLER: """of the by on for per de do da dos das del la el por para e y and or ou o em en x
        ordered requested solicitada solicitado pedida purchase sales venda venta compra cross
        transversal work producao produccion servico grand general geral gran sub""",
}
IDEAS = {word: idea for idea, words in _WORDS.items() for word in words.split()}


class Rule(NamedTuple):
    """A header names the field when it has all the needed ideas, and none but the allowed."""

    field: Field
    needed: set[str]
    allowed: set[str]


def _rule(field: Field, needed: str, allowed: str = "") -> Rule:
    needed_ideas = set(needed.split())
    return Rule(field, needed_ideas, needed_ideas | set(allowed.split()))


_OF_ONE_BEAM = "member item beam beams each unit pieces"

# Earlier rules win, and a field takes its best column.
FIRM_RULES = (
    _rule(Field.ORDER, "order", allowed="number name"),
    _rule(Field.CUSTOMER, "customer", allowed="name company"),
    _rule(Field.REFERENCE, "customer reference", allowed="number"),
    _rule(Field.REFERENCE, "your reference", allowed="number order"),
    _rule(Field.REFERENCE, "your order", allowed="number"),
    _rule(Field.DUE, "due", allowed="date order"),
    _rule(Field.SECTION, "section", allowed="type beam beams name number"),
    _rule(Field.SECTION, "type", allowed="beam beams product"),
    _rule(Field.LENGTH, "length", allowed="beam beams each unit pieces"),
    _rule(Field.QUANTITY, "quantity", allowed="beam beams pieces unit order"),
    _rule(Field.QUANTITY, "pieces", allowed="number"),
    _rule(Field.QUANTITY, "beams number"),
    _rule(Field.MARK, "mark", allowed="beam member name number room slab reference"),
    _rule(Field.MARK, "room", allowed="name slab reference"),
    _rule(Field.UNIT, "unit", allowed="size"),
    _rule(Field.EXTRA_BARS, "extra", allowed="member steel quantity number"),
    _rule(Field.DIAMETER, "diameter", allowed="extra member steel"),
)
# These may mean something else, so the planner is told when one is used.
LOOSE_RULES = (
    _rule(Field.ORDER, "order", allowed="number customer slab reference"),
    _rule(Field.ORDER, "job", allowed="number name"),
    _rule(Field.CUSTOMER, "customer", allowed="site name"),
    _rule(Field.CUSTOMER, "company", allowed="name"),
    _rule(Field.CUSTOMER, "customer", allowed="number"),
    _rule(Field.CUSTOMER, "site", allowed="name"),
    _rule(Field.DUE, "date"),
    _rule(Field.SECTION, "product", allowed="name number"),
    _rule(Field.SECTION, "beam"),
    _rule(Field.LENGTH, "size", allowed="beam beams each"),
    _rule(Field.QUANTITY, "quantity", allowed="total beams pieces"),
    _rule(Field.QUANTITY, "pieces", allowed="total"),
    _rule(Field.QUANTITY, "beams"),
    _rule(Field.MARK, "slab", allowed="name number reference"),
    _rule(Field.MARK, "reference", allowed="name number"),
)
# These would also fit a list of steel or blocks, so they count only for want of better.
LAST_RULES = (
    _rule(Field.LENGTH, "length", allowed=f"{_OF_ONE_BEAM} section product order due"),
    _rule(Field.LENGTH, "length", allowed=f"{_OF_ONE_BEAM} {UNKNOWN}"),  # “Finished length”
    _rule(Field.QUANTITY, "quantity", allowed="member item due"),
    _rule(Field.QUANTITY, "member number"),
    _rule(Field.SECTION, "type", allowed="member"),
)
