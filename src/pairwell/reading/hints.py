"""What headings hint at, in the languages that surveys are most often written in.

A layout is recognised by what its cells hold. Headings give order, and settle what cells cannot.
"""

import re
import unicodedata
from functools import cached_property, lru_cache

_WORD = re.compile(r"\d+|[^\W\d_]+")


def plain(text: str) -> str:
    """Return the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    split = unicodedata.normalize("NFKD", text.casefold())
    return "".join(character for character in split if not unicodedata.combining(character))


@lru_cache(maxsize=8192)
def spaced(heading: str) -> str:
    """Turn "FirstChoice_2" into " first choice 2 ", which is what `Words` searches."""
    words = _WORD.findall(plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading)))
    return f" {' '.join(words)} "


class Words:
    """Words to look for. "*" stands for the rest of a word, and "_" for a space."""

    def __init__(self, words: str) -> None:
        self._words = words

    @cached_property
    def _needles(self) -> list[str]:
        # Chinese, Japanese and Korean words are not set off by spaces.
        words = (f"*{word}*" if word[0] > "\u2e80" else word for word in self._words.split())
        padded = (f" {plain(word).replace('_', ' ')} " for word in words)
        return [needle.replace(" *", "").replace("* ", "") for needle in padded]

    @cached_property
    def _whole(self) -> frozenset[str]:
        return frozenset(map(str.strip, self._needles))

    @lru_cache(maxsize=1 << 15)  # noqa: B019 (the vocabularies live as long as the process)
    def within(self, spaced_text: str) -> bool:
        return any(map(spaced_text.__contains__, self._needles))

    def first_in(self, spaced_text: str) -> int:
        return min(spaced_text.find(needle) for needle in self._needles if needle in spaced_text)

    def are_all_of(self, spaced_text: str) -> bool:
        return spaced_text.strip() in self._whole

    def is_label(self, cell: str) -> bool:
        """Whether a cell is one of the words, or a longer word that one of them stands for."""
        text = spaced(cell)
        return text.count(" ") == 2 and self.within(text)


NAME = Words(
    "name names fullname who_are_you nom nombre nome naam namn navn nimi imie isim имя фио "
    "姓名 名字 名称 氏名 名前 이름 성명"
)
GIVEN_NAME = Words(
    "first_name firstname given_name forename vorname prenom voornaam fornamn fornavn etunimi "
    "primeiro_nome"
)
FAMILY_NAME = Words(
    "last_name lastname family_name surname nachname familienname nom_de_famille apellido* "
    "cognome sobrenome apelido achternaam efternamn etternavn sukunimi nazwisko soyad* фамилия"
)
PERSON = Words(
    "person participant student resident applicant candidate member agent employee mentee mentor "
    "project course hospital supervisor pupil pupils participants "
    "teilnehm* eleve etudiant* alumn* estudiante 学生"
)
IDENTIFIER = Words(
    "id ids identifi* number no nr code matric* matrikel* "
    "numero nro username netid login 学号 编号 工号"
)
CHOICE = Words(
    "choice* choose pref* pick* option* wish* rank* favo* partner* roommate* teammate* buddy "
    "runner_up who_else anyone_else someone_else work_with share_with live_with "
    "friend* like_to want order priorit* backup fallback alternat* ersatz* *wahl *wunsch* "
    "reihenfolge choix voeu* vœu* souhait* ordre "
    "classement classez opcion* eleccion* orden* scelt* escolha* opcao keuze* voorkeur* *valg "
    "wybor tercih* выбор "
    "志愿 志願 选择 選擇 首选 意向 希望 排序 지망"
)
AVOID = Words(
    "avoid* anti enem* veto* exclu* blacklist* block* dislike* conflict* incompatib* unacceptable "
    "keep_apart kept_apart keep_away separate_from separated_from "
    "*vermeid* meiden ausschl* evit* vermijd* undvik* unika* избега* 避免 回避 避开 避け"
)
NEGATION = Words(
    "not don_t dont never wouldn_t cannot can_t won_t apart_from nicht kein* nie niemals pas "
    "jamais no_quier* no_te no_desea* nunca non nao niet inte ikke не "
    "不想 不愿 不要 不希望 たくない"
)
UNWANTED = Words("rather_not prefer_not not_want not_like t_want t_like")
WITH = Words("with pair* match* mit avec con com met")
DOUBTFUL = Words("least worst trouble problem* difficult* uncomfortable")
# Columns that may hold names or numbers, and yet are no preferences.
ASIDE = Words(
    "current* previous* former last_year* last_term last_semester existing assigned referr* hear* "
    "told invited emergency contact comment* remark* note notes anything_else feedback why reason* "
    "nickname preferred_name signature submitted_by modified_by manager tutor advisor captain "
    "comments remarks reasons "
    "parent* guardian* "
    "aktuell* bisherig* kommentar* *merkung* actuel* remarque* actual comentario* 备注 现任"
)
WHY = Words("why reason* motivat* comment* explain warum begrund* pourquoi 理由")
DIET = Words("food diet* meal* lunch allerg* shirt pronoun* gender")
FACT = Words(
    "age year grade class group gender sex room floor phone* zip postcode gpa total sum average "
    "mean count duration progress status finished latitude longitude semester cohort "
    "alter jahr* klasse summe annee edad ano curso 年级 年龄 班级 性别 总分 合计 序号"
)
# What tells two people of one name apart.
PERSONAL = Words(
    "age year grade class group gender sex phone* mobile department major cohort "
    "alter jahrgang klasse geschlecht telefon* classe sexe edad curso sexo 年级 年龄 班级 性别 电话"
)
BIRTH = Words("*birth* born dob geburt* geboren naissance nacimiento nasci* geboorte* 出生 生日")
REMARK = Words("note notes nb ps remark remarks reminder deadline hinweis anmerkung remarque 备注")
TIME = Words(
    "timestamp time date start* end completion submitted zeit* *zeit datum horodat* heure "
    "marca_temporal fecha hora carimbo tijdstempel 时间 時間 タイムスタンプ"
)
PEER = Words(
    "partner partners buddy roommate* room_mate* teammate* flatmate* "
    "housemate* mitbewohner* colocataire* 室友"
)
PLACE = Words(
    "project* course* hospital* school* topic* lab labs seminar* workshop* program* supervisor* "
    "company team projekt* kurs* thema projet* sujet* proyecto* 项目 课程 课题"
)
# What heads a plain list of people, and the columns beside it.
CROWD = Words(
    "people guests staff attendees colleagues members students employees players children kids "
    "list roster everyone"
)
UNIT = Words("team office department dept location site level")
ACQUAINTANCE = Words("know known familiar* experience skill* kenn* connai* conoc*")
SIZE = Words("size number teilnehmerzahl")
PRIORITY = Words("pref* priorit*")
TOTAL = Words("total totals sum average mean summe gesamt moyenne promedio 合计 总计 平均")
ROLE = Words(
    "role* side are_you i_am applying_as signing_up_as type rolle ich_bin etes_vous je_suis rol "
    "eres soy ruolo papel mentor mentors mentee* mentoree 角色 身份"
)
CAPACITY = Words(
    "capacit* cap quota quotas upper seats slots spots places spaces vacancies openings positions "
    "kapazit* *platze plazas cupo* vagas posti plaatsen 名额 容量 人数 定員"
)
HOW_MANY = Words("how_many max maximum number_of wie_viele combien cuant* quant* hoeveel 多少 几")
TAKING = Words(
    "take accept host supervise mentor mentees students residents partners interns willing "
    "betreu* *nehmen accueillir encadrer prendre aceptar acoger tutorizar 带 指导 接收"
)
LIMIT = Words("max* limit* load at_most up_to hochst* obergrenze 上限 最多")
SUPERVISOR = Words(
    "supervisor* lecturer* advisor* adviser* tutor* teacher* professor* staff betreuer* dozent* "
    "encadrant* 导师"
)
TOGETHER = Words("with_whom together same_as same_group same_place zusammen mit_wem avec_qui")
UNITS = Words("hour* day* week* month* year* times minutes credits ects stunden heures horas")
LOWER = Words("min minimum lower at_least mindest* minim* 最少 下限")
RANKS = Words(
    "rank* order* choice* position place cost* distance* rang* *reihenfolge platz *wahl ordre "
    "classement classez choix orden* ordin* opcion* volgorde 排名 排序 名次 顺序 志愿 順位"
)
COSTS = Words("cost* distance*")
SCORES = Words(
    "scor* rate rated rating* points stars utilit* weight* value* how_much how_well how_happy "
    "*punkt* *bewert* notez evalu* puntu* puntos puntaje valora* califica* puntegg* pontu* "
    "分数 评分 打分 得分 点数"
)
CHOOSER = Words("rater source from who chooser ranker voter respondent evaluator your von 评分人")
CHOSEN = Words("ratee target to whom chosen rated ranked candidate 被")
ORDERED = Words(
    "order rank* best_first favourite_first favorite_first *reihenfolge ordre orden* ordem "
    "volgorde 排序 顺序"
)
UNORDERED = Words(
    "all_that_apply select_all check_all tick* any_order no_particular_order checkbox* "
    "mehrfach* cochez marca_tod* 多选"
)
NOBODY = Words(
    "na n_a nan null none nil no nobody no_one noone no_preference no_pref any anyone anybody "
    "don_t_mind dont_mind don_t_care dont_care whoever not_sure not_interested unchecked "
    "not_selected false not_applicable not_listed unranked skip no_thanks nope kein keine keiner "
    "niemand nein egal aucun aucune personne non ninguno ninguna nadie nessuno nenhum geen нет "
    "无 没有 なし 空 跳过"
)
TICK = Words("x yes true checked selected ok ja oui si sim wahr vrai 是")
SCALE = Words(
    "very somewhat quite slightly moderately extremely strongly really rather not at all it a lot "
    "high medium moderate low interest interested agree disagree neutral indifferent yes no maybe "
    "excellent great good fair fine ok okay poor bad happy unhappy love like dislike hate prefer "
    "preferred acceptable unacceptable likely unlikely sehr eher gar nicht hoch mittel niedrig "
    "gern gerne ungern gut schlecht ja nein vielleicht interessiert tres peu pas plutot oui non "
    "interesse interessee moyen faible muy poco nada mucho si quizas interesado interesada alto "
    "medio bajo 高 中 低 一般 是 否 感兴趣 不感兴趣 非常感兴趣 愿意 不愿意 非常愿意"
)
_STRENGTHS = {
    3: Words(
        "excellent great love* ideal perfect prefer* favo* high* must top best eager tb hoch alto "
        "alta mucho 非常* 高"
    ),
    2: Words(
        "yes good like* happy interest* interess* interes* agree keen want likely can gern* gut ja "
        "oui bien si 是 愿意 感兴趣"
    ),
    1.5: Words("medium moderate* fair fine ok okay available possible willing ab mittel moy* 中"),
    1: Words(
        "maybe neutral indifferent acceptable p passable vielleicht egal peut_etre quizas "
        "medio 一般"
    ),
    0.5: Words("low* poor i insuffisant niedrig faible bajo baja poco peu 低"),
    -1: Words(
        "no not none never cannot can_t un* dis* bad hate conflict* busy impossible ar nein nicht "
        "schlecht non pas nada 不 否"
    ),
}
_MORE = Words("very strongly extremely really highly most sehr tres muy")
_LESS = Words("somewhat slightly less least rather eher plutot assez")
_SYMBOLS = {"-": -1, "−": -1, "👎": -1, "👍": 2, "◎": 3, "○": 2, "〇": 2, "×": -1}
SLOT = Words("slot period* session* round timeslot* time_slot* offered runde creneau* 时段")
OPTIONAL = Words("optional may_close can_close cancellable")
FALLBACK = Words("backup back_up fallback reserve alternat* runner_up ersatz* 备选")

_ORDINALS = (
    "first top best favourite favorite erst* premier* primer* prima primo primeir* eerste forsta "
    "forste pierwsz* перв* 第一 首选 "
    "første ensimmainen birinci prvni elso pertama перш* πρωτη",
    "second seconde zweit* deuxieme segund* seconda secondo tweede andra drug* втор* 第二 "
    "andet toinen ikinci druha masodik kedua друга другий δευτερη",
    "third dritt* troisieme tercer* terz* terceir* derde tredje trzec* трет* 第三 "
    "kolmas ucuncu treti harmadik ketiga τριτη",
    "fourth viert* quatrieme cuart* quarta quarto vierde fjarde czwart* четверт* 第四 "
    "fjerde neljas dorduncu ctvrta negyedik keempat τεταρτη",
    "fifth funft* cinquieme quint* vijfde femte пят* 第五 viides besinci otodik kelima",
    "sixth sechst* sixieme sext* sest* zesde 第六",
    "seventh siebt* septieme septim* settim* 第七",
    "eighth achte* huitieme octav* ottav* 第八",
    "ninth neunt* neuvieme noven* 第九",
    "tenth zehnt* dixieme decim* 第十",
)
_COUNTING = ("one 一", "two 二", "three 三", "four 四", "five 五", "six 六", "seven", "eight")
_PLACES = [
    (place, Words(words))
    for series in (_ORDINALS, _COUNTING)
    for place, words in enumerate(series, 1)
]
_ANY_ORDINAL = Words(" ".join(_ORDINALS))
_ANY_PLACE = Words(" ".join(_ORDINALS + _COUNTING))
_NOUN = re.compile(
    r" (student|pupil|learner|participant|resident|applicant|candidate|employee|intern|volunteer|"
    r"mentee|mentor|coach|supervisor|project|course|hospital|school|topic|lab|seminar|workshop|"
    r"club|team|session|placement)(?:e?s)?(?= )"
)
_SUFFIXED = re.compile(r" (\d+) (?:st|nd|rd|th|er|ere|re|e|eme|de|nde|o|a|ra|da|te) ")


def places_in(spaced_text: str) -> list[int]:
    """Return every number that could be the text's place in a series, the likeliest first."""
    found = [(match.start(), int(match[1][:9])) for match in _SUFFIXED.finditer(spaced_text)]
    if _ANY_PLACE.within(spaced_text):
        found += [(w.first_in(spaced_text), n) for n, w in _PLACES if w.within(spaced_text)]
    digits = [int(word[:9]) for word in reversed(spaced_text.split()) if word.isdecimal()]
    return [place for _, place in sorted(found)] + digits


@lru_cache(maxsize=4096)
def means_nobody(cell: str) -> bool:
    """Whether a cell is a way of leaving the answer blank, such as "N/A", "none" or "-1"."""
    if re.fullmatch(r"-?\d+([.,]\d*)?", cell):
        return cell[0] == "-" or not cell.strip("0.,")
    text = spaced(cell.lower())
    return not text.strip() or NOBODY.are_all_of(text)


@lru_cache(maxsize=1024)
def is_capacity(spaced_heading: str) -> bool:
    asks = HOW_MANY.within(spaced_heading) and (
        TAKING.within(spaced_heading)
        or HOW_MANY.are_all_of(spaced_heading)
        or (
            " max" in spaced_heading
            and (PERSON.within(spaced_heading) or " size " in spaced_heading)
        )
    )
    return (asks or CAPACITY.within(spaced_heading)) and not counts_units(spaced_heading)


def counts_units(spaced_heading: str) -> bool:
    """Whether it asks for so many hours, say, unlike "How many mentees this year?"."""
    return UNITS.within(re.sub(r" (this|next|per|each|a|the|pro|par) \w+", "", spaced_heading))


def strength(word: str) -> float | None:
    """Return how keen a grade in words is, where below 0 refuses, or None if that is not known."""
    text = spaced(word)
    if not text.strip():
        signs = word.replace("\ufe0f", "")
        return _SYMBOLS.get(signs[:1], 1) * len(signs)
    levels = [level for level, words in _STRENGTHS.items() if words.within(text)]
    if re.fullmatch(r"[A-F][+-]?", word):
        return {"A": 2.5, "B": 2, "C": 1.5, "D": 1, "E": 0.5, "F": -1}[word[0]] + (
            {"+": 0.1, "-": -0.1}.get(word[1:], 0)
        )
    if not levels:
        return None
    if " but " in text or " if " in text:  # "Available, but not preferred"
        return 1
    emphasis = 1.5 if _MORE.within(text) else 0.6 if _LESS.within(text) else 1
    return (-1 if min(levels) < 0 and len(levels) > 1 else min(levels)) * emphasis


def noun_in(spaced_heading: str) -> str:
    """Return "student" for "Student name" or "Your 1st student", if there is one such noun."""
    found = set(_NOUN.findall(spaced_heading))
    return found.pop() if len(found) == 1 else ""


def is_ordinal(spaced_text: str) -> bool:
    """Whether the text has a word such as "2nd" or "second", and not merely a number."""
    return _ANY_ORDINAL.within(spaced_text) or bool(_SUFFIXED.search(spaced_text))


@lru_cache(maxsize=1024)
def without_places(spaced_text: str) -> str:
    """Return the words that are left without numbers and ordinals."""
    text = re.sub("第?[一二三四五六七八九十]+", "", _SUFFIXED.sub(" ", spaced_text))
    return " ".join(word for word in text.split() if not places_in(f" {word} "))
