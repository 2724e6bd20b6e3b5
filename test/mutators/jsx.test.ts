import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/jsx/*.ts", { eager: true }), {
  "jsx/handler": [
    ["<a onClick={b} />", "<a onClick={() => {}} />"],
    ['<a onClick={() => b()} once={c} onLoad="d" />'],
    ["<a iconName={b} />"],
  ],
  "jsx/child": [["<a b={c}>{d}{' '}{/* e */}</a>", "<a b={c}>{null}{' '}{/* e */}</a>"], ["<a>{...b}</a>"]],
  "jsx/attribute": [
    ['<a b="c" d e="" f={g} />', '<a b="" d e="" f={g} />', '<a b="c" d={false} e="" f={g} />'],
    ["<a b='' />"],
  ],
  "jsx/text": [
    ["<a>\n  it's me\n  <b> </b></a>", "<a>\n  \n  <b> </b></a>"],
    ["<a>b </a>", "<a> </a>"],
  ],
});
