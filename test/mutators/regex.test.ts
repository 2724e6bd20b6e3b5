import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/regex/*.ts", { eager: true }), {
  "regex/anchor": [["/^a\\b$/u", "/a\\b$/u", "/^a$/u", "/^a\\b/u"], ["/^/", "/(?:)/"], ["/[$^](?=a)/"]],
  "regex/quantifier": [
    ["/a+?(b){2}c{1}/", "/a(b){2}c{1}/", "/a+?(b)c{1}/"],
    ['new RegExp("\\\\d*", "u")', 'new RegExp("\\\\d", "u")'],
    ['f("a*"); RegExp("(*")'],
  ],
  "regex/class": [
    ["/[a][^b]/", "/[^a][^b]/", "/[a][b]/"],
    ["/\\d\\S./", "/\\D\\S./", "/\\d\\s./"],
    ["/\\p{L}/u", "/\\P{L}/u"],
    ["/[^^]/", "/[\\^]/"],
    ["/[\\q{ab}]/v"],
  ],
  "regex/lookaround": [["/(?=a)(?<!b)^/", "/(?!a)(?<!b)^/", "/(?=a)(?<=b)^/"]],
  "regex/flag": [["/a/giu", "/a/iu", "/a/gu"]],
});
