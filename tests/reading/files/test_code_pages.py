"""Made-up lists of names in the code pages that spreadsheets write."""

from random import Random

import pytest

from pairwell.reading.files.decoding import decode

NAMES = {
    "Czech": (
        "cp1250",
        "Jiří Dvořák, Ondřej Kučera, Zdeněk Černý, Markéta Růžičková, Tomáš Vlček, "
        "Kateřina Nová, Vojtěch Němec",
    ),
    "Slovak": (
        "cp1250",
        "Ľubomír Kováč, Mária Tóthová, Ján Baláž, Soňa Lukáčová, Matúš Ďurica, Žofia Kráľová",
    ),
    "Polish": (
        "cp1250",
        "Michał Wójcik, Jędrzej Kamiński, Bożena Zając, Łucja Woźniak, Staś Dąbrowski, "
        "Ewa Zielińska",
    ),
    "Hungarian": (
        "cp1250",
        "Szűcs Gergő, Kovács Enikő, Tóth Győző, Szőke Réka, Fűzi Ádám, Erdős Zsófia",
    ),
    "Croatian": (
        "cp1250",
        "Ivan Marić, Đuro Kovač, Željka Jurić, Ana Babić, Luka Kovačević, Anđela Šarić",
    ),
    "Romanian": (
        "cp1250",
        "Ştefan Popa, Mădălina Rusu, Ionuţ Stan, Cătălin Paşcu, Răzvan Niţă, Ioana Bălan",
    ),
    "Turkish": (
        "cp1254",
        "Ayşe Yılmaz, Çağrı Doğan, İbrahim Şahin, Gül Aydın, Oğuz Çelik, Barış Öztürk, Elif Yıldız",
    ),
    "Lithuanian": (
        "cp1257",
        "Eglė Žukauskaitė, Rūta Petrauskienė, Kęstutis Jankus, Šarūnas Butkus, Aistė Urbonaitė",
    ),
    "Hebrew": (
        "cp1255",
        "דוד כהן, שרה לוי, יוסף מזרחי, נועה פרץ, אברהם ביטון, מיכל דהן, תמר אברהם",
    ),
    "Korean": ("cp949", "김민준, 이서연, 박지훈, 최수빈, 정하은, 강도윤, 윤예린"),
    "Chinese": ("gbk", "王伟, 李娜, 刘静, 陈杰, 张敏, 黄磊, 马丽"),
    "Japanese": ("cp932", "佐藤, 鈴木, 高橋, 田中, 山本さくら"),
    "Russian": (
        "cp1251",
        "Анна Иванова, Борис Петров, Вера Смирнова, Юрий Козлов, Ольга Попова, Пётр Волков",
    ),
    "Russian, small": (
        "cp1251",
        "анна иванова, борис петров, вера смирнова, юрий козлов, ольга попова",
    ),
    "Greek": (
        "cp1253",
        "Γιώργος Παππάς, Μαρία Νικολάου, Ελένη Δήμου, Νίκος Βλάχος, Σοφία Γεωργίου",
    ),
    "Arabic": ("cp1256", "محمد علي, فاطمة حسن, أحمد سعيد, ليلى خالد, يوسف إبراهيم"),
    "Western": (
        "cp1252",
        "Hélène Noël, Søren Kjær, João Gonçalves, Iñaki Muñoz, Niccolò Forlì, Jürgen "
        "Weiß, Åsa Öberg, Inês Simões, Mª José, Benoît Lefèvre, Guðrún Þórsdóttir, "
        "Sigurður Bjørn, Agnès Farré, Zoë O’Neil, Sean Ó Súilleabháin",
    ),
    "old Mac": ("mac_roman", "Hélène Noël, Søren Kjær, Iñaki Muñoz, Jürgen Weiß, René Müller"),
}


@pytest.mark.parametrize("language", NAMES)
def test_a_few_names_tell_the_page(language):
    encoding, names = NAMES[language]
    chance = Random(0)
    for _ in range(30):
        chosen = chance.sample(names.split(", "), chance.randint(3, 5))
        text = "Name,Choice\n" + "".join(f"{name},{chosen[0]}\n" for name in chosen)
        assert decode(text.encode(encoding), "names.csv", None)[0] == text


@pytest.mark.parametrize("word", ["août", "vœu", "1ère", "1ª", "Pokémon™", "½", "m²", "£5", "Bøe"])
def test_one_western_word_is_enough(word):
    assert decode(word.encode("cp1252"), "names.csv", None)[0] == word


def test_one_russian_name_is_not_hebrew():
    assert decode("Иван".encode("cp1251"), "names.csv", None)[0] == "Иван"
