"""What the words in a column's name say about it. Accents and letter case do not count."""

import re
import unicodedata
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


CASES = word_set(
    "cases case confirmed positive positives infections infected newcases totalcases "
    "casos confirmados cas casi positivi falle faelle fallzahl gevallen tilfaelde tilfeller przypadki "
    "zachorowan pripadu tapaukset cazuri vaka kasus случаев случаи випадків 病例 病例数 病例數 "
    "発生数 发病数 报告数 報告数 患者数 환자수 확진자"
)
ONE_CASE, SERIAL = word_set("case fall caso cas patient record"), word_set("number num no nr n numero nummer")
UNCONFIRMED = word_set("probable possible suspected suspect presumptive unconfirmed clinical")
DEATHS = word_set(
    "deaths death dead died deceased fatalities muertes fallecidos obitos deces decessi todesfalle todesfall "
    "defunciones doden zgony 死亡 死亡数 死亡數 사망"
)
# Events that are counted as they happen, and hardly ever published as running totals.
EVENTS = word_set(
    "admissions admitted hospitalisations hospitalizations visits consultations attendances detections "
    "notifications"
)
OTHER_COUNTS = EVENTS | word_set(
    "tests tested specimens recovered recoveries active hospital hospitalised hospitalized icu vaccinations "
    "vaccinated doses"
)
ANY_COUNT = word_set(
    "count counts value values n number num no y incidence observation observed anzahl wert nombre nb valeur "
    "inc aantal antal antall valor valore numero val conteo cantidad quantidade liczba pocet jumlah число"
)
DAILY = word_set("new daily weekly incident increase newcases nuevos novos nuovi nouveaux neue")
CUMULATIVE = word_set(
    "cumulative cumul cum cumulated running accumulated acumulados cumule kumulativ kumuliert "
    "acumulado kum cumulatief ytd 累計 累计 累積 누적"
)
TOTAL = word_set("total totals totalcases totale totali gesamt")
RUNNING = CUMULATIVE | TOTAL
FILLER = word_set("of the covid covid19 19 reported per day week fall vecka woche")
SHARE = word_set(
    "pct percent percentage perc proportion prop share fraction positivity anteil prozent positivenrate "
    "pourcentage positivite porcentaje porcentagem percentual positividad positividade percentuale andel"
)
RATE = word_set(
    "rate rates ratio million thousand capita 100k 100000 100 per100k per100000 inc100k inzidenz taux tasa "
    "taxa tasso zapadalnosc"
)
PERCENT = word_set("pct percent percentage perc prozent pourcentage porcentaje porcentagem percentuale")
LIMIT = word_set(
    "low lower lo lwr lb lcl lci ll l min minimum inf inferior inferieure unten untere untergrenze ug "
    "up upper hi high upr ub ucl uci ul u max maximum sup superior superieure oben obere obergrenze og "
    "ci cri ic ki pi sd se std stderr quantile percentile q p"
)
ESTIMATE = ANY_COUNT | CASES | word_set("estimate est mean median")
_BESIDE_LIMIT = ESTIMATE | word_set("bound limit confidence interval borne limite grenze percent")
POPULATION = word_set(
    "population pop einwohner poblacion populacao inhabitants bevolkerung bevolking popolazione habitantes"
)
_THOUSANDS = word_set("thousand thousands ths k tsd tausend milliers miles mil milhares migliaia duizend")
_MILLIONS = word_set("million millions mn mio mln millionen millones milhoes milioni miljoen")
_BESIDE_POPULATION = TOTAL | _THOUSANDS | _MILLIONS | word_set("in en em x all est estimate resident size")
_ZEROS = re.compile(r"(?<!\d)(?:10{0,2})?(?:[,.' ]?000)+(?!\d)s?")  # x 1,000 or '000s
WEATHER = word_set(
    "temperature temperatura temperatur temp tmean tavg tmin tmax tempmin tempmed tempmax celsius fahrenheit "
    "rain rainfall precipitation precip prcp humidity anomaly anom sst enso nino oni soi"
)
DERIVED = SHARE | RATE | word_set("avg average mean smoothed rolling 7day 14day")
IDENTIFIER = word_set("id code unnamed version versie versao versione versjon wersja verze revision версия")
NOT_A_COUNT = word_set(
    "id objectid fid uid index unnamed row year month day week weekday lat latitude lon long lng longitude "
    "population pop fips code zip age "
    "sex alter edad idade delay"
)

# From the smallest kind of place to the largest.
PLACES = (
    word_set("place location entity site ward hospital school geography organisationunitname orgunit"),
    word_set(
        "city town municipality borough district county area lga ort kreis landkreis gemeinde gemeente "
        "municipio commune comune kommune distrito areaname kabupaten 縣市 市区町村"
    ),
    word_set(
        "province state region canton territory jurisdiction prefecture bundesland kanton regione provincia "
        "provincie estado uf departement departamento dep reg fylke wojewodztwo kraj alue "
        "governorate oblast регион область 都道府県 地区 지역"
    ),
    word_set("country countries countryname nation land pays pais paese"),
)
ANY_PLACE = frozenset().union(*PLACES)
ADMIN_LEVEL = re.compile(r"adm(?:in)?([0-3])(?:name|en)?")  # 0 is the country
CODE = word_set("code iso iso2 iso3 id fips abbreviation abbr geoid nuts cod codigo codice")
LEVEL = word_set("type level ebene niveau nivel")
NOT_A_PLACE = LEVEL | word_set("population pop lat long size")
MEASURE = word_set("indicator metric measure variable series type target status outcome")
QUANTITY = word_set("indicator metric measure variable target unit units einheit indicador indicateur")
STATUS = word_set("status flag note notes remark comment quality statut reporting")
# Columns that split a place's counts into several series.
AGE_OR_SEX = word_set(
    "age ages agegroup sex gender alter altersgruppe geschlecht edad sexo idade sexe eta leeftijd"
)
STRATA = (MEASURE | AGE_OR_SEX) | word_set(
    "pathogen virus disease subtype serotype variant stratum group "
    "erreger evento enfermedad maladie krankheit"
)
INCOMPLETE = word_set(
    "incomplete provisional preliminary partial delay revision vorlaufig unvollstandig provisoire incomplet "
    "provisorio preliminar incompleto provvisorio voorlopig"
)
COMPLETE = word_set("complete final vollstandig complet completo")


# Chinese, Japanese and Korean put no spaces between words, so these are cut out of longer names.
_UNSPACED = re.compile(
    "(年份|月份|年月|週別|周次|日期|日付|病例[数數]?|死亡[数數]?|发病数|発生数|[报報]告数|患者数|累[計计積]|확진자|환자수|사망|누적)"
)


@lru_cache(maxsize=4096)
def words(name: str) -> frozenset[str]:
    spelt_out = re.sub(r"(?i)\bw/c\b", "week commencing", name.replace("%", " percent "))
    return frozenset(_split(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", spelt_out)))


def limit_words(name: str) -> frozenset[str]:
    """A name's words without its numbers. One such as 97.5 is a quantile."""
    marked = re.sub(r"(?<!\d)(2[.,]5|97[.,]5|025|975|^9?5(?= ?%))(?!\d)", " q ", name)
    return words(re.sub(r"\d+", " ", marked))


def is_limit_of(name: str, estimate: str) -> bool:
    """Are these the names of a confidence limit and its estimate? Lower Saxony is no limit of Bremen."""
    own, other = limit_words(name), limit_words(estimate)
    like_a_limit = own & LIMIT and own <= LIMIT | _BESIDE_LIMIT | other
    if not like_a_limit or other & LIMIT or re.fullmatch(r"\D\d", name):
        return False
    # SE, HI and UP are places too.
    return len(name) > 2 or (len(estimate) > 2 and bool(other & ESTIMATE))


def people_in_unit(name: str) -> int:
    """1,000 for `Population (thousands)`."""
    if zeros := _ZEROS.search(name):
        return int(10 ** zeros[0].count("0"))
    return 10**6 if words(name) & _MILLIONS else 1000 if words(name) & _THOUSANDS else 1


def is_whole_population(name: str) -> bool:
    """Is it the name of everyone's number, in any unit or year? `pop_male` and `per 1,000 pop` are not."""
    found = words(re.sub(r"(?:19|20)\d\d", " ", _ZEROS.sub(" ", name)))
    return bool(found & POPULATION) and found <= POPULATION | _BESIDE_POPULATION


def key(name: str) -> str:
    """The name without its case, spacing and punctuation."""
    return "".join(_split(name))


def _split(name: str) -> list[str]:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name)).casefold()
    return re.findall(r"[^\W_]+", _UNSPACED.sub(r" \1 ", unicodedata.normalize("NFC", plain)))
