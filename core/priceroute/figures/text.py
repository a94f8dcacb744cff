"""Users' text, made to stay text."""

import html
import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji and icon codes, and arrows after escapes are undone; an invisible joiner stops that.
_STILL_SPECIAL = re.compile(r"(?<=:)(?=\S)|(?<=\w)(?=@)|(?<=www)(?=\.)|(?<=[<-])(?=[->=])|(?<=[>~])(?==)", re.I)


def markdown_text(text: str) -> str:
    """For anything Streamlit reads as Markdown: labels, captions, messages, help."""
    return _PUNCTUATION.sub(r"\\\g<0>", _STILL_SPECIAL.sub("\u2060", " ".join(text.split())))


def html_text(text: str) -> str:
    """For HTML, also where it passes through a Jinja template or a JavaScript template string."""
    return re.sub(r"[{}$`\\]", lambda found: f"&#{ord(found[0])};", html.escape(text))


def chart_text(text: str) -> str:
    """For Plotly, which reads tags, `%{...}` and `$...$` in its labels."""
    return re.sub(r"[<>&{}$]", lambda found: f"&#{ord(found[0])};", text)
