"""The fixed terms of AtoM's exports, which it writes in the language of the row or the user.

Each table maps a folded spelling to what it means. The spellings are those of AtoM's own term lists.
"""

from isdf_graph.common.text import fold


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    """Turns lists of spellings, separated by commas, into each folded spelling's meaning."""
    meanings = {}
    for meaning, words in spellings.items():
        for word in words.split(","):
            meanings[fold(word)] = meaning
    return meanings


STATUSES = _by_spelling({
    "Draft": """
        مسودة, Nacrt, Esborrany, Návrh, Drafft, Entwurf, Σχέδιο, Draft, Borrador,
        Zirriborroa, Ébauche, Vázlat, Draf, Uppkast, Bozza, 下書き, დრაფტი, 초안, Нацрт,
        Concept, Szkic, Preliminar, Rascunho, Proiect, Черновик, Osnutek, Utkast,
        முன்வரைவு, Xomaki, Dự thảo, 草稿""",
    "Published": """
        نشرت, Objavljeno, Publicat, Cyhoeddwyd, Veröffentlicht, Δημοσιοποιήθηκε,
        Published, Publicado, Argitaratua, Publié, Közzétett, Terpublikasi, Útgefið,
        Pubblicato, 公表, გამოქვეყნებული, 출판된, Објавено, Gepubliceerd, Opublikowano,
        Објављено, Publicerad, வெளியிடப்பட்டது, ตีพิมพ์, Taqdim etilgan, Xuất bản, 已发布""",
    "Final": """
        نهائي, Konačno, Fi, Terfynol, Final, Τελικό, Azken, Végleges, Loka, Finale,
        最終, ბოლო, 최종, Конечен, Končen, Коначни, Slutgiltig, ฉบับสุดท้าย, Cuối cùng, 最终""",
    "Revised": """
        مُنقَح, Izmijenjeno, Revisat, Diwygiedig, Überarbeitet, Αναθεωρημένο, Revised,
        Revisado, Berrikusia, Révisé, Felülvizsgálva, Revisi, Breytt, Rivisto, 改定された,
        მიღებული, 개정된, Ревидирано, Herzien, Revisto, Revizuit, Pregledano, Исправљен,
        Omarbetad, รับปรุง, Qayta ko`rildi, Sửa đổi, 已修改的""",
})  # fmt: skip

ENTITY_TYPES = _by_spelling({
    "Corporate body": """
        هيئة اعتبارية, Pravna osoba, Organisme, Entitat col·lectiva,
        Corff corfforaethol, Organisation, Συλλογικό Όργανο, Corporate body,
        Entidad colectiva, Erakunde korporatiboa, Collectivité, Entidade coletiva,
        Szervezet/testület, Badan Korporasi, Fyrirtæki/stofnun, Ente, 組織体,
        კორპორატიული ორგანო, 법인, Правно лице, Instelling, Pessoa coletiva,
        Persoana juridica, Korporacija, Institution, นิติบุคคล, Đoàn thể, 团体""",
    "Person": """
        شخص, Osoba, Persona, Person, Άτομο, Pertsona, Personne, Persoa, Személy,
        Orang, Einstaklingur, 個人, პიროვნება, 개인, Личност/Физичко лице, Persoon,
        Pessoa singular, Pessoa, Человек, Oseba, Физичко лице, บุคคล, Shaxs, Người, 个人""",
    "Family": """
        عائلة, Porodica, Família, Teulu, Familie, Οικογένεια, Family, Familia,
        Famille, Obitelj, Család, Kekerabatan, Fjölskylda, Famiglia, 家系, ოჯახი, 가족,
        Семејство, Семья, Družina, Породица, Familj, ครอบครัว, Aile, Tác giả, 家族""",
})  # fmt: skip

RELATIONS = _by_spelling({
    "hasSubordinate": """
        هو الأعلى مرتبة من, je nadređeni od, és el cap de, yw uwchradd,
        ist der Vorgesetzte von, ist der Vorgsetzte von, is the superior of, is superior of,
        es el superior de, ondokoaren nagusia da:, est le supérieur de,
        é o superior de, fölérendeltje, atasan dari, è il superiore di, 전자는 후자의 상사다,
        е надреден на, je nadrejeni/-a od, је надређен, är överordnad,
        quyidagidan yuqori turadi:, là cấp trên của, 是上级, ضوابط, kontrole, controls,
        rheolaethau, Kontrolle, Controles, kontrolak, contrôles, controis, vezérlés,
        kontrol, controlli, 관계 있음, контрола/контролира, controla, controles,
        nadzoruje, контролише, kontroller, nazorat qiladi, Kiểm soát, 控制,
        هو/هي مالك لـ, je vlasnik od, és el propietari de, yw perchennog,
        ist der Eigentümer von, is the owner of, es el propietario de,
        ondokoaren jabea da:, est le propriétaire de, é o propietario/a de, tulajdona,
        pemilik dari, er eigandi af, è proprietario di, 전자는 후자의 소유주다, е сопственик на,
        é o proprietário de, je lastnik od, је власник, är ägare av,
        quyidagining egasi:, là chủ sở hữu, 是所有者""",
    "subordinateTo": """
        هو تابع لـ, je podređeni od, és el subordinat de, yw isradd,
        ist der Untergebene von, is the subordinate of, is subordinate of, es el subordinado de,
        ondokoaren menpekoa da:, est le/la subordonné(e) de, é o subordinado de,
        alárendeltje, bawahan dari, è subordinato/a a, 전자는 후자의 부하직원이다, е подреден на,
        je podrejeni/-a od, је подређен, är underlydande till, quyidagiga bo`ysunadi:,
        là cấp dưới của, 是下属, يتم التحكم فيه بواسطة, se nadgleda od, és controlat per,
        yn cael ei reoli gan, wird kontrolliert von, is controlled by,
        está controlado por, ondokoak kontrolatzen du:, est contrôlé par, irányítója,
        dikontrol oleh, er stjórnað af, è controllato/a da, 전자는 후자에 의해 제어된다,
        е контролирано од, é controlado por, nadzor s strani, је контролисан од,
        kontrolleras av, ning nazoratchisi:, được điều khiển bởi, 由控制, مملوكة من قبل,
        je u vlasništvu od, és propietat de, yn eiddo i, gehört, is owned by,
        es propiedad de, ondokoarena da:, appartient à, é propiedade de, tulajdonosa,
        dimiliki oleh, er í eigu, è posseduto/a da, 전자는 후자가 소유하고 있다,
        е во сопственост на, é propriedade de, é de propriedade de, v lasti,
        је у власништву, ägs av, ning egasi:, thuộc sở hữu của, 归所有""",
    "hasSuccessor": """
        هو السلف لـ, je predak od, és el predecessor de, yw rhagflaenydd,
        ist der Vorgänger von, is the predecessor of, es el predecesor de,
        ondokoaren arbasoa da:, est le prédécesseur de, é o predecesor/a de, utódja,
        leluhur dari, er forveri, precede, 전자는 후자의 전임자다, е предок на,
        é o antecessor de, je predhodnik od, је предак/претходник од,
        är föregångare till, quyidagining o`tmishdoshi:, là tiền thân của, 是前一任""",
    "hasPredecessor": """
        هو الخلف لـ, je nasljednik od, és el successor de, yw olynydd,
        ist der Nachfolger von, is the successor of, es el sucesor de,
        ondokoaren oinordekoa da:, est le successeur de, é o sucesor de, elődje,
        pengganti dari, er eftirmaður, succede a, 전자는 후자의 후임이다, е наследник на,
        é o sucessor de, je naslednik/-ica od, је наследник од, är efterföljare till,
        quyidagining davomchisi vorisi:, là sự kế thừa của, 是继承者""",
    "hierarchicalAgents": """
        هرمي, hijerarhijski, jeràrquica, hierarchaidd, hierarchisch, Ιεραρχική,
        hierarchical, jerárquica, hierarkiko, hiérarchique, xerárquica, hierarchikus,
        Hirarki, stigveldi, gerarchico, 階層, იერარქიული, 계층 적, хиерархиски,
        hierarchiczny, hierárquica, Ierarhical, hierarhična, хијерархијска,
        hierarkisk, ลำดับชั้น, iyerarxik, phân cấp, 等级的""",
    "temporalAgents": """
        زمني, privremeno, temporal, amseryddol, zeitlich, προσωρινό, Tenporala,
        temporel, ideiglenes, sementara, tímabundið, temporale, 時間的前後関係, დროებითი,
        일시적인, привремен, świecki, cronológica, Temporal, začasna, временска, temporär,
        vaqtincha, thời gian, 临时的""",
})  # fmt: skip

# The events in which a record is made.
MAKING_EVENTS = _by_spelling({
    "Creation": """
        إنشاء, Stvaranje, Creació, Creadigaeth, Anlage, Δημιουργία, Creation,
        Creación, Sorkuntza, Création/Production, Keletkezés, Penciptaan, Sköpun,
        Creazione, 作成, შემოქმედება, 생성, Креирање/создавање, Vervaardig, Utworzenie,
        Produção, Создание, Ustvarjanje, Стварање, Skapande, ஆக்கம், การผลิต,
        Yaratish, Năm tạo, 创建""",
    "Accumulation": """
        التراكم, Akumulacija, Agregació, Crynhoad, Bildung, Accumulation, Acumulación,
        Pilaketa, Gyűjtés, Akumulasi, Söfnun, Accumulazione, 蓄積, აკუმულირება, 축적,
        Акумулација/собирање, Nagromadzenie zasobu, Acumulação, Zbiranje, Сакупљање,
        Arkivbildning, การสะสม, Jamlash, Tích lũy, 累计""",
})  # fmt: skip


def is_unpublished(publication_status: str) -> bool:
    """Returns whether a publication status says that AtoM has not published a record.

    AtoM has two such statuses, so a word that is not Published is taken for Draft.
    """
    return bool(publication_status) and STATUSES.get(fold(publication_status)) != "Published"
