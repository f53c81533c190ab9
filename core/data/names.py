"""The names that people see for the choices of a recipe and for the statuses of points."""

from __future__ import annotations

from ..common.formatting import centimetres
from ..common.language import languages, speaking
from ..common.messages import tr
from .terms import Term


def method_names() -> dict[str, str]:
    return {
        "collocation": tr("Collocation"),
        "spline": tr("Spline in tension"),
        "surface": tr("Finite-difference surface in tension"),
    }


def trend_names() -> dict[str, str]:
    return {"plane": tr("Tilted plane"), "bias": tr("Constant offset"), "none": tr("None")}


def estimator_names() -> dict[str, str]:
    return {"empirical": tr("Classic (GSIGEO2011)"), "auto": tr("Automatic")}


def family_names() -> dict[str, str]:
    return {
        "gaussian": tr("Gaussian"),
        "markov": tr("Markov"),
        "markov3": tr("Markov-3"),
        "exponential": tr("Exponential"),
    }


def status_names() -> dict[str, str]:
    return {
        "used": tr("used"),
        "suspect": tr("suspect"),
        "outlier": tr("outlier"),
        "excluded": tr("excluded"),
        "skipped": tr("skipped"),
        "check": tr("check"),
    }


def terms_text(terms: tuple[Term, ...]) -> str:
    families = family_names()
    texts = [
        f"{families[term.family]} {term.length_arcmin:.4g}′, {centimetres(term.sigma_m)} cm"
        for term in terms
    ]
    return " + ".join(texts) or tr("None: the trend alone")


def language_names() -> dict[str, str]:
    """Return the name of each language in that language."""
    names = {}
    for code in languages():
        with speaking(code):
            names[code] = str(tr("English"))  # each translation gives its own name for this text
    return names
