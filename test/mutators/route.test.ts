import { forEachName, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/route/*.ts", { eager: true }), {
  "route/guard": [
    ...forEachName("app.get router.post this.userRoutes.delete api.use", '#("/", auth, f);', '#("/", f);'),
    [
      "app.put(path, a.b, c(), (x) => x, f);",
      "app.put(path, c(), (x) => x, f);",
      "app.put(path, a.b, (x) => x, f);",
    ],
    ["app.use(auth, f);", "app.use(f);"],
    ['app.route("/").get(auth, f);', 'app.route("/").get(f);'],
    ['const a = app.get("/", auth, f).get("/b", g);', 'const a = app.get("/", f).get("/b", g);'],
    [
      'app.get("/", f); app.use(); map.get("/", a, b); app.listen(1, a, b); apps.get("/", a, b); app.forget("/", a, b); app.gets("/", a, b)',
    ],
    ['async () => { await api.post("/", body, options); return api.put("/", body, options); }'],
    ["x = { schema, preHandler: auth }", "x = { schema }"],
    ["x = { middleware, path }", "x = { path }"],
    ["x = { onRequest }; y = { onRequested, myMiddleware, nomiddleware }"],
    ...forEachName("UseGuards Roles", "class A { @#(a) f() {} }", "class A {  f() {} }"),
    ["class A { @Get() @Auth @MyRoles() @RolesOf() f() {} }"],
  ],
});
