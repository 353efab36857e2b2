"""The lab's settings that JSON cannot hold. Jupyter runs this file when it starts.

JupyterLab's HTML export sanitises by default, and nbconvert's sanitiser prints the tags that it
does not know as text: headings, pictures and a figure's data. Ours still removes every script,
and keeps what a notebook is made of.
"""

from collections.abc import Callable

TAGS = """
    a abbr b blockquote br caption code dd del details div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img
    kbd li ol p pre s small span strong sub summary sup table tbody td tfoot th thead tr u ul
"""
STYLES = "border-bottom border-left margin margin-left margin-top max-width opacity overflow-x padding table-layout"


def sanitiser() -> Callable[[object], str]:
    from turbohtml import clean

    def pictures_only(tag: str, name: str, value: str) -> str | None:
        """Refuse data: addresses, except as the source of a picture, where no script runs."""
        is_data = "".join(c for c in value if c > " ").lower().startswith("data:")
        return None if is_data and name == "href" else value

    policy = clean.Policy(
        tags=frozenset(TAGS.split()),
        attributes={
            "*": frozenset({"class", "id", "style", "title"}),
            "a": frozenset({"href"}),
            "img": frozenset({"alt", "height", "src", "width"}),
            "td": frozenset({"colspan", "rowspan"}),
            "th": frozenset({"colspan", "rowspan"}),
        },
        url_schemes=clean.DEFAULT_SCHEMES | {"attachment", "data"},
        attribute_filter=pictures_only,
        css_properties=clean.DEFAULT_CSS_PROPERTIES | frozenset(STYLES.split()),
        on_disallowed_tag=clean.OnDisallowed.STRIP,
        remove_with_content=frozenset({"iframe", "script", "style"}),
    )
    sanitize = clean.Sanitizer(policy).sanitize
    return lambda html: str(
        sanitize(html.decode() if isinstance(html, bytes) else str(html))
    )


try:
    get_config().TemplateExporter.filters = {"clean_html": sanitiser()}  # type: ignore[name-defined]  # noqa: F821
except (ImportError, AttributeError, TypeError):
    pass  # This Jupyter has another version of the sanitiser, and keeps its own policy.
