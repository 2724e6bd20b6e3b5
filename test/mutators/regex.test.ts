import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/regex/*.ts", { eager: true }), {
  "regex/anchor": [["/^a\\b$/u", "/a\\b$/u", "/^a$/u", "/^a\\b/u"], ["/^/", "/(?:)/"], ["/[$^](?=a)/"]],
  "regex/quantifier": [
    ["/a+?(b){2}c{1}/", "/a(b){2}c{1}/", "/a+?(b)c{1}/"],
    ['new RegExp("\\\\d*", "u")', 'new RegExp("\\\\d", "u")'],
    ['f("a*"); RegExp("(*")'],
    ['RegExp("\\\\u{2}")', 'RegExp("\\\\u")'],
    ["/\\u{2}/u"],
  ],
  "regex/class": [
    ["/[a][^b]/", "/[^a][^b]/", "/[a][b]/"],
    ["/\\d\\S./", "/\\D\\S./", "/\\d\\s./"],
    ["/\\p{L}/u", "/\\P{L}/u"],
    ["/[^^]/", "/[\\^]/"],
    ["/[\\q{ab}]/v"],
    ["/[^a^]/", "/[a^]/"],
    ["/.\\d/", "/.\\D/"],
    ["/[\\q{ab}]\\d/v", "/[\\q{ab}]\\D/v"],
    ['RegExp(a, "\\\\d")'],
    [`/${"a".repeat(1998)}\\d/`, `/${"a".repeat(1998)}\\D/`],
    [`/${"a".repeat(1999)}\\d/`],
  ],
  "regex/lookaround": [["/(?=a)(?<!b)^/", "/(?!a)(?<!b)^/", "/(?=a)(?<=b)^/"]],
  "regex/flag": [
    ["/a/giu", "/a/iu", "/a/gu"],
    ["/g/i", "/g/"],
  ],
});
