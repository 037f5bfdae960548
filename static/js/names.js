// When two spellings name the same thing. This is `name_key` of planner/common/names.py, and
// tests/browser/test_order_grid.py holds the two against each other.

// Punctuation between digits carries meaning: H1.2 is not H12.
const DECORATION = /(?<!\p{Nd})[-_.]|[-_.](?!\p{Nd})/gu;
const ACCENTS_AND_SPACES = /[\p{Mn}\p{White_Space}]/gu;

export function nameKey(name) {
  // Python's casefold goes further than lower case.
  const folded = name.toLowerCase().replaceAll("ß", "ss").replaceAll("ς", "σ");
  const bare = folded.normalize("NFKD").replace(ACCENTS_AND_SPACES, "");

  // A name that is all punctuation keeps it.
  return bare.replace(DECORATION, "") || bare;
}
