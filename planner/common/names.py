"""When two spellings name the same thing."""

import re
import unicodedata

# Punctuation between digits carries meaning: H1.2 is not H12.
_DECORATION = re.compile(r"(?<!\d)[-_.]|[-_.](?!\d)")


def name_key(name: str) -> str:
    """Fold case, accents, spaces and stray punctuation, so "TR 08645" equals "tr08645"."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c) and not c.isspace())

    # A name that is all punctuation keeps it.
    return _DECORATION.sub("", bare) or bare
