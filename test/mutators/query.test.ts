import { forEachName, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/query/*.ts", { eager: true }), {
  "query/condition": [
    ...forEachName("and or eb.and", "x = #(a, b)", "x = #(b)", "x = #(a)"),
    ["x = and(a, /* b */ b, c,)", "x = and(b, c,)", "x = and(a, /* b */ c,)", "x = and(a, /* b */ b,)"],
    ["x = and(a, ...b)", "x = and(...b)"],
    ["x = eb.and([a, b])", "x = eb.and([b])", "x = eb.and([a])"],
    ...forEachName("AND OR $or", "x = { #: [a, b] }", "x = { #: [b] }", "x = { #: [a] }"),
    ...forEachName("where $match", "x = { #: { a, b: 1 } }", "x = { #: { b: 1 } }", "x = { #: { a } }"),
    ["x = { where: { ...a, b } }", "x = { where: { ...a } }"],
    ...forEachName(
      "where andWhere findBy findOneByOrFail findOne findOneAndUpdate deleteMany countDocuments",
      "t.#({ a, b })",
      "t.#({ b })",
      "t.#({ a })",
    ),
    [
      "and(a); band(a, b); order(a, b); x = [a, b]; y = { nowhere: { a, b }, wherever: { a, b }, [where]: { a, b } }",
    ],
    [
      "t.updateMany({ where, data }); t.findOne({ where, order }); t.updateOne(f, { a, b }); t.save({ a, b })",
    ],
    ["t.nowhere({ a, b }); t.whereabouts({ a, b }); x = { and: f(a, b) }"],
    ["t.findOne({ database, somewhere })", "t.findOne({ somewhere })", "t.findOne({ database })"],
  ],
  "query/clause": [
    ...forEachName(
      "where andWhere orWhere whereNull having orderBy groupBy limit offset distinct",
      "x = q.#(a).all()",
      "x = q.all()",
    ),
    ...forEachName("skip take eq gte lt ilike like", "x = t.select().#(a)", "x = t.select()"),
    ["t.delete().where(a);", "t.delete();"],
    [
      "q.where(a); x = list.take(1); y = Object.groupBy(a); z = _.orderBy(a); where(a); v = q.limited(a); w = q.unlimit(a)",
    ],
    ["x = t.select().taken(); y = t.select().retake(); z = t.preselect().take(); w = t.selected().take()"],
    ["x = Map.rows.limit(1)", "x = Map.rows"],
    ["x = rows.Map.limit(1)", "x = rows.Map"],
    ...forEachName("Rows myMap", "x = #.limit(1)", "x = #"),
    ["x = { f() { return super.where(a); } }"],
  ],
});
