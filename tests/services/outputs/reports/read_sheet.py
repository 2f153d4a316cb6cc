"""Reads a sheet's HTML, and works out its MathML as a person would."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from tests.calc.read_latex import read_latex

_SIGNS = {"−": "-", "×": r"\times", "π": r"\pi", "∞": r"\infty", "<": r"\lt", ">": r"\gt", "≤": r"\le", "≥": r"\ge"}
_SIGNS |= {"≠": r"\ne", "∑": r"\sum"}


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag in ("meta", "br"):
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


def parse(html):
    parser = _Parser()
    parser.feed(html.partition("\n")[2].strip())
    return parser.tree.close()


def text_of(node):
    return " ".join("".join(node.itertext()).split())


def value_of(math):
    return read_latex(_latex(math))


def _latex(node):
    parts = [_latex(child) for child in node]
    match node.tag, node.get("form"):
        case "mfrac", _:
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "msup", _:
            return f"{{{parts[0]}}}^{{{parts[1]}}}"
        case "msqrt", _:
            return rf"\sqrt{{{' '.join(parts)}}}"
        case "mtable", _ if node.get("class") != "lines":
            rows = (" & ".join(map(_latex, row)) for row in node)
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        case "mo", "prefix" | "postfix" as form:
            return "" if node.text == "{" else (r"\left" if form == "prefix" else r"\right") + node.text
        case "mi", _ if node.text not in _SIGNS:
            return rf"\mathrm{{{node.text}}}"
        case "mi" | "mo" | "mn", _:
            return _SIGNS.get(node.text, node.text)
    return " ".join(parts)
