"""Reads AtoM's cultures, and its lists of languages and scripts."""

import re
from functools import lru_cache

from isdf_graph.read.headers import is_language_tag, language_tag

_SCRIPT_MODIFIERS = {"latin": "latn", "cyrillic": "cyrl"}
_PHP_LIST = re.compile(r'a:\d+:\{(?:i:\d+;(?:N;|s:\d+:"[^"]*";))*\}')
_PHP_STRING = re.compile(r's:\d+:"([^"]*)";')
_PLAIN_CODE = re.compile(r"[A-Za-z]{2,4}(?:[-_@]\w+)*")

# AtoM has the codes of ISO 639-1, and ISDF asks for those of ISO 639-2.
_PAIRS = """
    aa:aar ab:abk ae:ave af:afr ak:aka am:amh an:arg ar:ara as:asm av:ava ay:aym az:aze ba:bak
    be:bel bg:bul bh:bih bi:bis bm:bam bn:ben bo:tib br:bre bs:bos ca:cat ce:che ch:cha co:cos cr:cre
    cs:cze cu:chu cv:chv cy:wel da:dan de:ger dv:div dz:dzo ee:ewe el:gre en:eng eo:epo es:spa
    et:est eu:baq fa:per ff:ful fi:fin fj:fij fo:fao fr:fre fy:fry ga:gle gd:gla gl:glg gn:grn
    gu:guj gv:glv ha:hau he:heb hi:hin ho:hmo hr:hrv ht:hat hu:hun hy:arm hz:her ia:ina id:ind
    ie:ile ig:ibo ii:iii ik:ipk io:ido is:ice it:ita iu:iku ja:jpn jv:jav ka:geo kg:kon ki:kik
    kj:kua kk:kaz kl:kal km:khm kn:kan ko:kor kr:kau ks:kas ku:kur kv:kom kw:cor ky:kir la:lat
    lb:ltz lg:lug li:lim ln:lin lo:lao lt:lit lu:lub lv:lav mg:mlg mh:mah mi:mao mk:mac ml:mal
    mn:mon mr:mar ms:may mt:mlt my:bur na:nau nb:nob nd:nde ne:nep ng:ndo nl:dut nn:nno no:nor
    nr:nbl nv:nav ny:nya oc:oci oj:oji om:orm or:ori os:oss pa:pan pi:pli pl:pol ps:pus pt:por
    qu:que rm:roh rn:run ro:rum ru:rus rw:kin sa:san sc:srd sd:snd se:sme sg:sag si:sin sk:slo
    sl:slv sm:smo sn:sna so:som sq:alb sr:srp ss:ssw st:sot su:sun sv:swe sw:swa ta:tam te:tel
    tg:tgk th:tha ti:tir tk:tuk tl:tgl tn:tsn to:ton tr:tur ts:tso tt:tat tw:twi ty:tah ug:uig
    uk:ukr ur:urd uz:uzb ve:ven vi:vie vo:vol wa:wln wo:wol xh:xho yi:yid yo:yor za:zha zh:chi
    zu:zul"""
THREE_LETTER_CODES = {pair[:2]: pair[3:] for pair in _PAIRS.split()}


@lru_cache(maxsize=256)
def culture_tag(culture: str | None) -> str:
    """Returns the language tag for one of AtoM's cultures, or "" if it has none.

    >>> [culture_tag(each) for each in ("pt_BR", "ca@valencia", "sr@latin", "ca@vale", "?")]
    ['pt-br', 'ca-valencia', 'sr-latn', 'ca-valencia', '']
    """
    language, _, modifier = (culture or "").strip().lower().partition("@")
    # Early releases cut a culture to seven characters.
    if modifier == "vale":
        modifier = "valencia"
    tag = language_tag(language)
    with_modifier = f"{tag}-{_SCRIPT_MODIFIERS.get(modifier, modifier)}"
    for each in (with_modifier, tag):
        if is_language_tag(each):
            return each
    return ""


def listed_codes(value: str) -> list[str] | None:
    """Returns the codes in a list that PHP has serialised, or None if the value is no such list.

    >>> listed_codes('a:2:{i:0;s:2:"en";i:1;s:5:"pt_BR";}'), listed_codes("N;"), listed_codes("a:2:{")
    (['en', 'pt_BR'], [], None)
    """
    if value in ("", "N;", "b:0;"):
        return []
    if _PLAIN_CODE.fullmatch(value):
        return [value]
    if _PHP_LIST.fullmatch(value) or _PHP_STRING.fullmatch(value):
        return [code for code in _PHP_STRING.findall(value) if code]
    return None


def language_code(culture: str) -> tuple[str, str]:
    """Returns the ISO 639-2 code of a language, and the region or variant that such a code lacks.

    >>> language_code("fr"), language_code("pt_BR"), language_code("haw")
    (('fre', ''), ('por', 'BR'), ('haw', ''))
    """
    language, *rest = re.split("[-_@]", culture, maxsplit=1)
    return THREE_LETTER_CODES.get(language.lower(), language), "".join(rest)
