"""Any Unicode text as LaTeX that pdflatex sets with no package, in either the OT1 or the T1 encoding.

Plain pdflatex has no Cyrillic, Chinese or other script but Latin and Greek, so those are transliterated.
"""

import unicodedata
from functools import lru_cache

_MATHEMATICS = {
    **{"−": "-", "×": r"\times", "÷": r"\div", "±": r"\pm", "·": r"\cdot", "•": r"\bullet", "∞": r"\infty"},
    **{"≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "≠": r"\neq", "→": r"\rightarrow", "←": r"\leftarrow"},
    **{"√": r"\surd", "∈": r"\in", "°": r"{}^\circ", "†": r"{}^\dagger", "‡": r"{}^\ddagger", "µ": r"\mu"},
}
_GREEK_SMALL = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma "
    "tau upsilon varphi chi psi omega"
)
_GREEK_CAPITAL = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega"
_GREEK = {
    chr(code): rf"\{name}" if len(name) > 1 else rf"\mathrm{{{name}}}"
    for first, names in (("α", _GREEK_SMALL), ("Α", _GREEK_CAPITAL))
    for code, name in enumerate(names.split(), ord(first))
}
_COMMANDS = {
    **{"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "`": "textasciigrave"},
    **{"<": "textless", ">": "textgreater", "|": "textbar", "–": "textendash", "—": "textemdash"},
    **{"‘": "textquoteleft", "’": "textquoteright", "“": "textquotedblleft", "”": "textquotedblright"},
    **{"…": "dots", "©": "copyright", "£": "pounds", "§": "S", "€": "texteuro", "ı": "i"},
    **{"ł": "l", "Ł": "L", "œ": "oe", "Œ": "OE"},
}
_ONLY_IN_T1 = {"ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ", '"': "textquotedbl"}
_KNOWN = {
    **{character: rf"\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\ they would be its options
    **{character: rf"\{name}{{}}" for character, name in _COMMANDS.items()},
    **{character: rf"\UseTextSymbol{{T1}}{{\{name}}}" for character, name in _ONLY_IN_T1.items()},
    **{character: rf"\ensuremath{{{symbol}}}" for character, symbol in (_MATHEMATICS | _GREEK).items()},
    "\u00a0": "~",
}
_ACCENTS = {
    **{"\u0300": r"\`", "\u0301": r"\'", "\u0302": r"\^", "\u0303": r"\~", "\u0304": r"\=", "\u0306": r"\u"},
    **{"\u0307": r"\.", "\u0308": r"\"", "\u030a": r"\r", "\u030b": r"\H", "\u030c": r"\v", "\u0323": r"\d"},
    **{"\u0326": r"\textcommabelow", "\u0327": r"\c", "\u0328": r"\UseTextAccent{T1}{\k}"},
}
_SHIFTS = {"<sub>": "textsubscript", "<super>": "textsuperscript"}
_LIGATURES = {"--", "''", ",,"}
# A longer word, such as an address, may break anywhere rather than run into the margin.
LONGEST_WORD = 24


def escape(text: str, longest_word: int = LONGEST_WORD) -> str:
    """`text` as LaTeX that prints it and does nothing else."""
    words = []
    for word in printable(text).split(" "):
        pieces = [
            _latex(character) + "{}" * (word[at : at + 2] in _LIGATURES) for at, character in enumerate(word)
        ]
        words.append((r"\allowbreak{}" if len(word) > longest_word else "").join(pieces))
    return " ".join(words)


def printable(text: str) -> str:
    """What a reader will see: one line, with the scripts that LaTeX lacks in Latin letters."""
    composed = unicodedata.normalize("NFC", text)
    return " ".join(filter(None, "".join(map(_printable, composed)).split(" ")))


@lru_cache(maxsize=4096)
def _printable(character: str) -> str:
    if character != "\u00a0" and (character.isspace() or unicodedata.category(character) == "Cc"):
        return " "
    if _latex(character):
        return character
    from anyascii import anyascii

    invisible = unicodedata.category(character) in ("Cf", "Mn", "Mc", "Me")
    return "".join(map(_printable, anyascii(character))) or ("" if invisible or character.isalpha() else "?")


@lru_cache(maxsize=4096)
def _latex(character: str) -> str:
    """Empty if LaTeX has no such character."""
    if character in _KNOWN:
        return _KNOWN[character]
    if character.isascii() or "À" <= character <= "ÿ":
        return character
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in _SHIFTS:
        inside = [_latex(chr(int(code, 16))) for code in codes]
        return rf"\{_SHIFTS[kind]}{{{''.join(inside)}}}" if all(inside) else ""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter in _GREEK:
        return rf"\ensuremath{{\acute{{{_GREEK[letter]}}}}}" if "\u0301" in marks else _KNOWN[letter]
    if not (letter.isascii() and letter.isalpha()):
        return ""
    # LaTeX cannot stack accents, so a letter keeps its first.
    accent = next((_ACCENTS[mark] for mark in marks if mark in _ACCENTS), "")
    return f"{accent}{{{letter}}}" if accent else letter
