"""Make any text safe to show in a picture or a chart."""

import re

# Control characters but the line break, and the other code points that XML does not allow.
_UNSHOWABLE = re.compile("[\0-\t\v-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def visible(text: str) -> str:
    r"""Write the characters that no font shows, or that would break an SVG file, as escapes.

    >>> print(visible("bell\a"))
    bell\x07
    """
    return _UNSHOWABLE.sub(lambda found: repr(found[0])[1:-1], text)
