"""What agencies call their columns. A header is only a lead: the values must bear it out."""

import re
import unicodedata
from functools import lru_cache

_YEAR = r"year|\byr\b|yr$|\bfy\b|\b(ano|anio|anno|annee|jaar|tahun|rok)\b|jahr|年度|年份|연도|год"
_DATED = rf"{_YEAR}|date|\bdt\b|\b(fecha|data|tanggal)\b|datum|年月|日付|日期|дата"
_ABOUT = rf"{_DATED}|desc|source|code|flag|method|deriv|\bid\b|change|delta|target|predict"


class Role:
    """Patterns for a header's words, the surest first, and for words that rule it out."""

    def __init__(self, *patterns: str, unless: str = _ABOUT) -> None:
        self.patterns, self.unless = patterns, unless

    def rank(self, header: str) -> int | None:
        text = words_of(header)
        for rank, pattern in enumerate(self.patterns):
            if re.search(pattern, text):
                return None if re.search(self.unless, text) else rank
        return None

    def fits(self, header: str) -> bool:
        return self.rank(header) is not None


# Which section a row is

_PART = (
    r"sect?(ion)?|seg(ment[oa]?)?|link|asset|facility|inventory|tramo|trecho|troncon|trc|abschnitt"
    r"|wegvak"
)
_ROAD = (
    r"route|road|street|\bst\b|\b(rte?|rd|hwy)\b|highway|branch|corridor|nlf|\brue\b|\bvoie\b"
    r"|calle|\bvia\b|ruta|\brua\b|rodovia|carretera|stra(ss|ß)e|straat|strada|jalan|ruas|路線|路线"
    r"|道路|노선"
)
ID = Role(
    rf"^id$|^({_PART})$|^区間(番号|id|名|コード|no)?$",
    rf"\b({_PART}|c(en(ter|tre))?l(ine)?) ?(id|no|nr|num(ber)?|code|key|ref)$|^(id"
    rf"|cod\w*) ({_PART})$",
    r"(区間|管理|整理|施設) ?(番号|id|コード|no)|(orig|unique|uniq) ?(key|id)|\buid\b",
    r"\b(object ?id|fid|no|key)$|^番号$",
    r"id$|^(id|no|nr)\b|key$|番号|编号|\b(code|codigo|ref|number|num|nr)$",
    rf"name$|^({_ROAD})$|^(nom|nombre|nome|nama|naam)\b|名$|名称$",
    unless=rf"{_DATED}|width|grid|paid|\blanes?\b",
)
SECTION_ID_RANK, ROW_NUMBER_RANK = 2, 3
ROUTE = Role(
    rf"({_ROAD}) ?(id|key|code)$",
    rf"^(on )?({_ROAD})( ?(name|no|number|nbr|num|名))?$",
    rf"({_ROAD}).*(name|名)|^(nom|nombre|nome|nama|name)\b|full ?name",
    unless=rf"{_DATED}|from|\bto\b|cross|type|class|width|length|seg|begin|\bend\b",
)
REGION = Role(
    r"county|district|\b(dist|cnty|uf|ward|state|town|city)\b|region|munic", unless=_DATED
)
ITEM = Role(r"item|attribute|measure|metric|indicat|parameter|variable|type|element", unless="^$")
VALUE = Role(r"\b(value|valor|valeur|wert|result|reading)\b")
LANE_NUMBER = Role(
    r"^(lane|ln|carril|faixa|corsia|lajur|rijstrook|(fahr)?streifen|fs)( ?(no|nr|num(ber)?|id|code"
    r"|name|pos\w*))?$|^(車線|车道)(番号|区分|名|号)?$|^차로$",
    unless="^$",
)
DIRECTION = Role(
    r"\bdir(ection)?\b|\bside\b|bound|^(roadway|carriageway|roadbed)$|\bsens\b|sentido|richtung"
    r"|\blage\b|\barah\b|上下|方向"
)
# These three are patterns for cells.
SIDE = r"^([nsew]b?|(north|south|east|west) ?(bound)?|left|right|up|down|(in|de)creasing|[-+])$"
STREET = (
    r"\b(st|street|ave?|avenue|blvd|dr|drive|ct|court|pl|place|ln|ter|rd|road)\.?( [nsew]{1,2})?$"
)
US_ROUTE = r"^(i|ih|us|sr)[- ]?\d"

# Size

_LENGTH = (
    r"length|\b(len|leng|lgth|lngth|lenght)\b|la(e)?nge\b|longueur|longitud\b|comprimento"
    r"|extens(ao|ion)|lunghezza|lengte|l(a|æ|e)ngd|pituus|dlugosc|długosc|delka|hossz|panjang"
    r"|uzunluk|длина|протяж|延長|区間長|长度|長度|연장"
)
LENGTH = Role(
    rf"^((sec(tion)?|seg(ment)?|road|street|centerline) ?)?({_LENGTH})",
    _LENGTH,
    r"^((center ?line|centre ?line|cl|seg(ment)?|sec(tion)?|road|total) ?)?"
    r"(miles?|mileage|kms?|feet|(kilo)?met(er|re)s|metros)$|長さ|^(lin(ear)? ?(ft|feet)|lf)$",
    r"\bdist(ance|ancia)?\b|^距離(?!標)|\b(lng|long|lg)\b|^l( (m|km|ft))?$|\bmiles\b",
    unless=rf"{_ABOUT}|lane|\bln\b|crack|patch|curb|kerb|walk|shoulder|from|\bto\b|post|begin"
    r"|\bend|歩道|橋|shape|geom|perim|wave|offset",
)
VAGUE_LENGTH_RANK = 3  # such a header may as well be a district or a longitude
GIS_LENGTH = Role(r"(shape|geom\w*).*len|len.*(shape|geom)|perimet")
LANE_LENGTH = Role(r"\b(lane|ln) ?(mi(les?)?|km|kilomet\w+)\b", unless=rf"{_ABOUT}|cost|per")
AREA = Role(
    r"^(?!.*(shape|geom|st ?area)).*(area|flache|flaeche|superficie|oppervlak|\bluas\b|面積|面积"
    r"|면적|площадь|\bsq\w* ?(f|y|m)|\b(sy|sf|m 2)\b|^surface( m 2)?$)",
    r"area",
    unless=rf"{_ABOUT}|crack|patch|fail|distress|pothole|walk|shoulder|curb|type|name|urban|maint"
    r"|sample|cost|\bper\b|ひび",
)
GIS_AREA_RANK = 1
AREA_UNITS = {
    "m2": r"\b(m 2|sq ?m|sm|qm)\b|sq\w* ?met|平方(メートル|米)|平米",
    "ft2": r"\b(ft 2|sf|ft|feet)\b|sq\w* ?f(ee|oo)?t",
    "yd2": r"\b(yd 2|sy|yds?|yards?)\b|sq\w* ?y",
}
US_WORDS = r"mile|\b(mi|ft|feet|mph|[be]?mp|sq ?(ft|yd)|sy|sf|paser|nhs|hpms)\b"
METRIC_WORDS = (
    r"\b(km|kmh|kph|mm|cm|m 2|sqm|met(er|re)s?|slk)\b|\w m$|chainage|carriageway|kerb|centre"
)
_FROM = (
    r"from|frm|begin(ning)?|beg|start(ing)?|bmp|debut|desde|inicio|inicial|inizio|von|anfang|van"
    r"|awal"
)
_TO = r"to|end(ing)?|emp|fin(al|e)?|hasta|fim|bis|ende|tot|eind|akhir"
FROM = Role(rf"\b({_FROM})|({_FROM})\b|\b(b ?(mp|post)|vst|pk ?d|km ?i)\b|起点|始点|\b自|시점")
TO = Role(rf"\b({_TO})|({_TO})\b|\b(e ?(mp|post)|bst|pk ?f|km ?f)\b|終点|终点|止点|\b至|종점")
NOT_AN_END = Role(".", unless=rf"{FROM.patterns[0]}|{TO.patterns[0]}|cross|limit")
ENDS = (
    rf"{_FROM}|{_TO}|\b[be](?= ?(mp|post))|\b[vb](?=st\b)|(?<=pk|km) ?[dif]\b|起点|始点|自|終点"
    r"|终点|止点|至|시점|종점"
)
CHAINAGE = (
    r"chain|\bch\b|station|\bsta\b|mile|\b[be]?mp\b|post|meas|\b(km|kp|pk|pr|dfo|slk|log)\b"
    r"|[vb]st\b|absc|progres|距離|キロ|桩号|測点"
)
COORDINATE = Role(
    r"\b(x|y|lat|lon|long|lng)\b(?! \d\d)|latitud|longitud|north|east|coord|緯度|経度|lintang|bujur"
)
NOT_A_DISTANCE = r"node|add|elev|left|right|\b[lr]\b|house|block|\bid\b|time|knoten|\bint"
_WIDTH = (
    r"width|\b(wid|widt|wdth|wd)\b|breite|largeur|ancho|anchura|largura|larghezza|breedte|bredd"
    r"|leveys|szerokosc|sirka|lebar|genislik|ширина|幅員|幅|宽|寬|폭"
)
WIDTH = Role(
    r"^(width|breite)\b|\b(surf(ace)?|pave(ment|d)?|pvmt|pav|carriageway|travel\w*) ?wid|車道.*幅"
    r"|舗装幅",
    _WIDTH,
    unless=rf"{_ABOUT}|lane|sh(ou)?ld|median|walk|\brow\b|\br o w\b|right of|curb|kerb|crack|foot"
    r"|verge|bike|歩道|路肩|車線|中央",
)
LANES = Role(
    r"^((num(ber)?|no|nbr) ?(of)? ?)?((travel|thr(ough|u)) ?)?lanes?( (count|cnt|qty))?$|車線数"
    r"|车道数",
    r"lanes|carriles|faixas|voies|corsie|fahrstreifen",
    unless=rf"{_ABOUT}|peak|turn|bike|park|mile|width|\bkm\b",
)

# Condition

_NOT_THE_PAVEMENT = (
    r"deduct|\bdef\b|\bwt\b|weight|struc|curb|kerb|gutter|walk|drain|shoulder|sign|ramp|bridge"
    r"|marking|traffic|priorit|risk|equity|after|future|project|forecast|reason|\b(area|length"
    r"|cost)\b"
)
_NOT_A_RATING = rf"{_ABOUT}|{_NOT_THE_PAVEMENT}"
PSI = Role(r"\b(psi|psr|rqi)\b|serviceability|供用性指数")
INDEX = Role(
    r"\b(pci|oci|pcr|paser|mci)\b|維持管理指数|pavement condition index",
    r"\b(pqi|opi|pcs|crs|vci|icp)\b|^condition$|cond(ition)? ?(index|score|rating)|overall|^pci"
    r"|pci$|paser|^gw$|gesamtwert|zustands(wert|note)",
    r"\bcond(ition)?\b|rating|\bscore\b|\bgrade\b|\b(rag|rci|sci|sdi|pdi|rsr)\b|健全[度性]"
    r"|診断区分|判定|評価|评定|等级|zustand|estado|\betat\b|condic|condiz|kondisi|\bstato\b"
    r"|calificac|kwaliteit|tilstand|состояни|등급",
    unless=_NOT_A_RATING,
)
PART_OF_A_RATING = r"\b(iri|rut\w*|crack\w*|ride|rough\w*|fault\w*|patch\w*|friction|skid)\b"
EARLIER = r"\b(prev\w*|prior|old|former|orig\w*|initial|anterior|precedent)\b|last y|前回"
UP_TO_DATE = r"\b(current|curr?|now|today|est(imated)?|projected)\b"
ONLY_A_YEAR = r"(y|yr|fy|year|x|f|年|年度)?"
HIGHER_IS_BETTER = (
    r"\b(oci|pcr|pqi|mci|opi|pcs|crs|vci|icp|psi|psr|rqi)\b|\bpci|pci$|paser|維持管理|供用性"
    r"|serviceab|pavement condition index"
)
LOWER_IS_BETTER = r"^gw$|gesamtwert|zustands(wert|note|klasse)|健全|診断|判定"  # Germany; Japan
EITHER_WAY = r"\b(rci|sci|sdi|pdi|grade)\b|zustand|distress|damage|defect|sever|deterior|schad"
WORDED_RATING = Role(".", unless=rf"{_NOT_THE_PAVEMENT}|name|{PART_OF_A_RATING}")
IRI = Role(
    r"^((avg|mean|average) ?)?iri\b(?! (left|right))|^mri$",
    r"\bm?iri\b|roughness|rugosi",
    unless=rf"{_ABOUT}|inde?x|rating|score",
)
_NOT_MEASURED = rf"{_ABOUT}|inde?x|rating|score|deduct|sever|seal|class|ランク"
CRACKING = Role(
    r"ひび(割れ?|われ)率|crack\w* ?(ratio|pct|percent|rate)|(pct|percent)\w* crack",
    r"^((total|all|fatigue|alligator) )?(crack(ing|s)?|fiss?ur\w+|risse?|grietas|trincas)( (area"
    r"|total))?$|^ひび割れ$",
    unless=_NOT_MEASURED,
)
RUTTING = Role(
    r"^((avg|mean|average) ?)?rut(ting|s)?\b|わだち|轍",
    r"\brut(ting|s| ?depth)?\b|ornier|spurrinn|ahuellam|rodera|车辙",
    unless=_NOT_MEASURED,
)
EVENNESS = Role(r"平(坦|たん)性|縦断凹凸|σ", unless=rf"{_NOT_MEASURED}|iri")

# Structure, traffic, years and surface

STRUCTURE = Role(
    r"^structure\b|^t ?a\b|\bsn\b|\bstruct\w* ?(number|num|no)\b|等値換算|換算厚",
    r"^struc",
    unless=rf"{_ABOUT}|cond|need|deduct|pct|type|index|目標|必要",
)
CBR = Role(r"cbr")
WHEELS = Role(r"^load\b|wheel ?loads?|輪数|輪荷重")
ESALS = Role(r"esal", unless=r"cum|total|life|design|code")
_NOT_A_COUNT = r"pct|percent|share|ratio|route|network|率"
TRUCKS = Role(r"\ba?adtt\b|truck|\bhgv|heavy|大型", unless=rf"{_ABOUT}|{_NOT_A_COUNT}")
AADT = Role(
    r"^a?adt( total)?$|^(日|24 時間)?交通量",
    r"\ba?adt\b|\baadf\b|traffic|\bvpd\b|交通量",
    unless=rf"{_ABOUT}|{_NOT_A_COUNT}|truck|passenger|future|class|大型|小型|区分",
)
AGE = Role(r"\b(age|edad|idade|alter)\b|経過年|供用年数|経年|years since", unless=r"code|class")
DATE = Role(rf"{_DATED}|time|last|年|日", unless="^$")
_WHEN = rf"(?=.*({_DATED}|last|年))"
WORK_YEAR = Role(
    rf"{_WHEN}.*(overla|resurf|\bres ?yr|rehab|paved|paving|reconst|舗装|舗設)",
    rf"{_WHEN}.*(repair|treat|work|maint|補修|修繕)",
    rf"{_WHEN}.*(constr|\bcon ?yr|built|install|baujahr|aanleg|施工|建設|供用|竣工|完成)",
    unless=r"next|plan|cost|type|propos|recommend|予定|年数",
)
ANY_WORK_RANK = 1  # such work need not have renewed the surface
SURVEY_YEAR = Role(
    rf"(?=.*({_DATED}|time|last|年|日)).*(surv|insp|rated|rating|assess|collect|\btest|eval|cond"
    r"|visit|measur|\bp[cqs][ir]|\boci|\biri|paser|pmis|releve|auscult|erfass|befahr|levant|調査"
    r"|点検|測定|检测|조사)",
    rf"^((data|report(ing)?|record|fiscal|calendar|effect\w*|inv\w*) ?)?({_DATED}|年)( record)?$",
    ".",
    unless=r"next|due|予定|edit|creat|updat|modif|upload|export|plan|progr|surveyor|inspector",
)
BARE_YEAR_RANK = 1
SURFACE = Role(
    r"^family$|(pave?(ment)?|pvmt?|surf(ace)?) ?(typ|class|mat|fam)|^(surface|pavement|surf)$"
    r"|material",
    r"舗装(種|の種|区分|材|構造)|路面(種|类型)|revetement|belag|bauweise|deckschicht|verharding"
    r"|pavimento|rodadura|revestimento|pavimentazione|perkerasan|permukaan|tipo (de )?superficie"
    r"|покрыти",
    unless=rf"{_DATED}|walk|curb|shoulder|base",
)
ANY_SURFACE = Role(".", unless=rf"{SURFACE.unless}|treat|work|project|activity|repair|name|median")

NUMERIC_ROLES = (
    *(LENGTH, WIDTH, LANES, PSI, INDEX, IRI, CRACKING, RUTTING, EVENNESS, AREA, GIS_LENGTH),
    *(STRUCTURE, CBR, WHEELS, ESALS, TRUCKS, AADT, AGE),
)
_ROLES = (ID, *NUMERIC_ROLES, FROM, TO, WORK_YEAR, SURFACE)


_YEAR_IN_HEADER = re.compile(r"\b(?:(?:19|20)\d\d|[0-3]\d)\b")
SHAPEFILE_HEADER = 10  # letters, at which a longer one is cut
_OFTEN_CUT = "width length lanes area type class rating date year perkerasan"


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """Return `segLänge_ft2` as `seg lange ft 2`, and `PavementWi` as `pavement width`."""
    text = unicodedata.normalize("NFKD", header[:200])
    text = unicodedata.normalize("NFC", re.sub(r"(?<=[A-Za-z])[\u0300-\u036f]+", "", text))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text).lower()
    words = re.findall(r"[a-zß-ɏ]+|\d+|[^\W\da-zß-ɏ_]+", text)
    if len(header) == SHAPEFILE_HEADER and len(words) > 1 and header[-2:].isalpha():
        words[-1] = next(
            (word for word in _OFTEN_CUT.split() if word.startswith(words[-1])), words[-1]
        )
    return " ".join(words).replace("区間 ", "区間")


def year_in(header: str) -> int | None:
    years = _YEAR_IN_HEADER.findall(words_of(header))
    return None if len(years) != 1 else int(years[0]) + (2000 if len(years[0]) == 2 else 0)


def stem_of(header: str) -> str:
    """Return a header's words, less its year."""
    return " ".join(_YEAR_IN_HEADER.sub("", words_of(header)).split())


def is_foreign(header: str) -> bool:
    """Say whether the header of a size is in a language other than English."""
    english = r"len|lgth|lng|dist|mile|from|beg|start|[be]?mp|post|shape|geom|feet|area|wid|wd|sta"
    return not re.search(rf"{english}|end|\b(to|l?f|lg)\b|^l\b", words_of(header))


def is_known(header: str) -> bool:
    """Say whether a cell reads like one of an inventory's headers."""
    is_year = SURVEY_YEAR.rank(header) in (0, BARE_YEAR_RANK)
    return len(header) <= 60 and (is_year or any(role.fits(header) for role in _ROLES))


def is_japanese(text: str) -> bool:
    return bool(re.search(r"[ぁ-ヿ]|路線|区間|延長|幅員|舗装|距離|調査", text))
